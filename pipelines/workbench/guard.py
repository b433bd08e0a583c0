"""Who may talk to the workbench: its own page, under its own host name, and off loopback only with the token."""

import ipaddress
import secrets
import socket
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

COOKIE = "aislewise-workbench"
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def is_loopback(host: str) -> bool:
    return host == "localhost" or (_is_address(host) and ipaddress.ip_address(host).is_loopback)


@dataclass(frozen=True)
class Guard:
    """Middleware. ``host`` is the address that the server listens on."""

    app: ASGIApp
    host: str
    token: str | None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        answer = self._instead(Request(scope)) if scope["type"] == "http" else None
        await (answer or self.app)(scope, receive, with_headers)

    def _instead(self, request: Request) -> Response | None:
        """The answer to a request that does not get through."""
        host = request.headers.get("host", "").lower()
        if not self._is_ours(host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]):
            return _refusal(421, "The workbench does not answer to this host name. Use the address that it printed.")
        if self.token and self._is_token(request.query_params.get("token", "")):
            answer = RedirectResponse("/", 303)
            answer.set_cookie(COOKIE, self.token, httponly=True, samesite="lax")
            return answer
        if self.token and not self._is_token(request.cookies.get(COOKIE, "")):
            return _refusal(401, "This workbench needs its token. Open the whole address that it printed.")
        if request.method not in ("GET", "HEAD"):
            origin = request.headers.get("origin", f"http://{host}").lower()
            # No form can send this header, and no other site's script may without a leave that is never given.
            if origin.partition("://")[2] != host or "x-workbench" not in request.headers:
                return _refusal(403, "Only the workbench's own page may change the workspace.")
        return None

    def _is_ours(self, name: str) -> bool:
        if is_loopback(name) or name == self.host.lower():
            return True
        return bool(self.token) and (_is_address(name) or name == socket.gethostname().lower())

    def _is_token(self, given: str) -> bool:
        return secrets.compare_digest(given.encode(), (self.token or "").encode())


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def _refusal(status: int, message: str) -> Response:
    return JSONResponse({"error": message}, status)
