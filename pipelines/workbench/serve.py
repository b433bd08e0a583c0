"""Listening, until stopped."""

import os
import secrets
import socket
from contextlib import suppress
from pathlib import Path

import uvicorn

from aislewise.errors import InputError
from pipelines.workbench.app import make_app
from pipelines.workbench.guard import is_loopback


def serve(root: Path, host: str, port: int) -> None:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = f"cannot listen on {host}, port {port} ({os.strerror(abs(error.errno or 0))})"
        raise InputError(cause, remedy="Choose another with --port or --host") from None
    # Connections inherit this. Without it, a short answer waits 40 ms behind its own headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    token = None if is_loopback(host) else secrets.token_urlsafe(24)
    name = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{name}:{listener.getsockname()[1]}/" + (f"?token={token}" if token else "")
    config = uvicorn.Config(make_app(root, host, token), log_level="warning", ws="none", proxy_headers=False)
    print(f"The workbench is at {address} and Ctrl-C stops it.", flush=True)
    with listener, suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
