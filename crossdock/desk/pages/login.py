"""The password, where one is set."""

import asyncio
import secrets
from typing import Annotated

from fastapi import APIRouter, Form, Response

from crossdock.desk.guard import cookie_name
from crossdock.desk.visit import Visiting

router = APIRouter()

PAUSE_SECONDS = 1.0


@router.get("/login")
def ask(visit: Visiting) -> Response:
    return visit.page("desk/login.html", was_wrong=False) if visit.desk.password else visit.go("/")


@router.post("/login")
async def let_in(visit: Visiting, password: Annotated[str, Form()] = "") -> Response:
    desk = visit.desk
    # Attempts queue, so that guessing in parallel is no quicker.
    async with desk.login_turn:
        if not secrets.compare_digest(password.encode(), desk.password.encode()):
            await asyncio.sleep(PAUSE_SECONDS)
            return visit.page("desk/login.html", 401, was_wrong=True)
    response = visit.go("/")
    response.set_cookie(cookie_name(visit.request), desk.session, httponly=True, samesite="lax")
    return response
