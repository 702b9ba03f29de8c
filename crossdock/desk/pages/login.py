"""The password, where one is set."""

import asyncio
import secrets
from typing import Annotated

from fastapi import APIRouter, Form, Response

from crossdock.desk.context import Context
from crossdock.desk.guard import cookie_name

router = APIRouter()

PAUSE_SECONDS = 1.0


@router.get("/login")
def ask(context: Context) -> Response:
    return (
        context.render("desk/login.html", was_wrong=False) if context.desk.password else context.redirect("/")
    )


@router.post("/login")
async def let_in(context: Context, password: Annotated[str, Form()] = "") -> Response:
    desk = context.desk
    # Attempts queue, so that guessing in parallel is no quicker.
    async with desk.login_lock:
        if not secrets.compare_digest(password.encode(), desk.password.encode()):
            await asyncio.sleep(PAUSE_SECONDS)
            return context.render("desk/login.html", 401, was_wrong=True)
    response = context.redirect("/")
    response.set_cookie(cookie_name(context.request), desk.session, httponly=True, samesite="lax")
    return response
