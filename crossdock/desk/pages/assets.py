"""Styles and scripts: the desk's own files, and bundles of the report's."""

from functools import cache
from importlib.resources import files

from fastapi import APIRouter, HTTPException, Response

from crossdock.desk.context import templates

router = APIRouter()

_TYPES = {"css": "text/css", "js": "text/javascript"}
_REPORT_BUNDLES = {
    "base.css": ("base.css", "screen.css"),
    "report.css": ("report/all.css",),
    "report.js": ("report/all.js",),
    "simulation.css": ("trends/page.css", "simulation/page.css"),
    "trends.css": ("trends/page.css",),
}


@router.get("/static/{name}")
def asset(name: str) -> Response:
    return Response(_content(name), media_type=_TYPES[name.rpartition(".")[2]])


@cache
def _content(name: str) -> str:
    if name in _REPORT_BUNDLES:
        return "\n".join(templates("en").get_template(part).render() for part in _REPORT_BUNDLES[name])
    for file in (files("crossdock.desk") / "static").iterdir():
        if file.name == name:
            return file.read_text("utf-8")
    raise HTTPException(404)
