"""Where the desk listens. Nothing heavy is imported here, since `serve`'s watchdog uses it too."""

import ipaddress
import os
import socket
from dataclasses import dataclass

from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase

LOOPBACK = "127.0.0.1"
PORT = 4280
PASSWORD_VARIABLE = "CROSSDOCK_DESK_PASSWORD"
SHORTEST_PASSWORD = 8
_EVERY_ADDRESS = "0.0.0.0"


def password() -> str:
    """Read the desk's password from the environment.

    A flag would show in the list of processes, and settings are kept with each plan.
    """
    return os.environ.get(PASSWORD_VARIABLE, "")


@dataclass(frozen=True)
class DeskAddress:
    """The host and port of a desk."""

    host: str = LOOPBACK
    port: int = PORT

    @property
    def url(self) -> str:
        return f"http://{socket.gethostname() if self.host == _EVERY_ADDRESS else self.host}:{self.port}"

    @property
    def names(self) -> list[str]:
        """The host names by which a browser may ask for the desk."""
        own = socket.gethostname()
        return ["localhost", *([own, f"{own}.local"] if self.host == _EVERY_ADDRESS else [self.host])]

    def at(self, listener: socket.socket) -> "DeskAddress":
        """Return the address with the listener's real port, which the system chooses for port 0."""
        return DeskAddress(self.host, listener.getsockname()[1])

    def listen(self) -> socket.socket:
        """Open the socket. An address that other machines can reach is refused without a password."""
        try:
            address = socket.gethostbyname(self.host)
            if not ipaddress.ip_address(address).is_loopback and len(password()) < SHORTEST_PASSWORD:
                raise InputRefused(
                    Phrase(
                        "Other machines could reach the desk at {host}, so it needs a password. Put one of "
                        "at least {count} characters in the variable {name}.",
                        host=self.host,
                        count=SHORTEST_PASSWORD,
                        name=PASSWORD_VARIABLE,
                    )
                )
            listener = socket.create_server((address, self.port))
        except (OSError, UnicodeError) as error:
            raise CrossdockError(
                Phrase(
                    "The desk cannot listen at {url}: the port is in use, or that is not this machine. "
                    "If the desk is running already, open that address. Otherwise choose another port.",
                    url=self.url,
                )
            ) from error
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)  # Or each answer waits 40 ms.
        return listener
