"""Installs the checkout into the virtual environment that runs this: ``.venv/bin/python scripts/install.py EXTRAS``.

uv takes a tenth of pip's time. pip fetches it, and it is given pip's index, certificates and proxy. Where uv is not to
be had, fails, or cannot be given one of pip's settings, pip does the work. Only the standard library is used here.
"""

import ast
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PINS = ["-c", "constraints.txt"]
VARIABLES = {
    "index-url": "UV_DEFAULT_INDEX",
    "extra-index-url": "UV_INDEX",
    "find-links": "UV_FIND_LINKS",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "HTTPS_PROXY HTTP_PROXY",
    "timeout": "UV_HTTP_TIMEOUT",
    "default-timeout": "UV_HTTP_TIMEOUT",
    "retries": "UV_HTTP_RETRIES",
    "no-cache-dir": "UV_NO_CACHE",
    "constraint": "UV_CONSTRAINT",
}
"""uv's variables for each of pip's settings. An index's address may hold a password, so none goes in an argument."""
HARMLESS = re.compile(
    r"break-system-packages|cache-dir|config-file|disable-pip-version-check|no-color|no-input"
    r"|no-python-version-warning|no-warn-.*|progress-bar|quiet|require-virtualenv|root-user-action|verbose"
)
"""The settings that have no bearing on what is installed, or from where."""
NOISE = re.compile(r"\s*([-+~] \S+==|Downloading |Using cached |Requirement already |Successfully |━|$)")


class NeedsPip(Exception):
    """Why uv cannot do the work."""


def pip_settings(listing: str) -> dict[str, str]:
    """Those that hold for `pip install`, from the output of `pip config list`."""
    found = re.findall(r"^(global|install|:env:)\.([^=]+)=(.*)$", listing, re.MULTILINE)
    found.sort(key=lambda setting: ("global", "install", ":env:").index(setting[0]))
    return {name: value for _, name, text in found if (value := ast.literal_eval(text))}


def uv_environment(settings: Mapping[str, str], inherited: Mapping[str, str]) -> dict[str, str]:
    """``inherited``, with pip's ``settings`` in uv's terms. The user's own variables for uv stay."""
    # As pip does, take the best version from any index, and trust the system's certificates.
    variables = {"UV_INDEX_STRATEGY": "unsafe-best-match", "UV_SYSTEM_CERTS": "1"}
    if bundle := inherited.get("REQUESTS_CA_BUNDLE") or inherited.get("CURL_CA_BUNDLE"):
        variables["SSL_CERT_FILE"] = bundle
    for name, value in settings.items():
        if name in VARIABLES:
            separator = "," if name == "find-links" else " "
            variables |= dict.fromkeys(VARIABLES[name].split(), separator.join(value.split()))
        elif not HARMLESS.fullmatch(name):
            raise NeedsPip(f"pip's setting {name} cannot be handed to uv")
    return {**inherited, **variables, **{name: value for name, value in inherited.items() if name.startswith("UV_")}}


def install_with_uv(package: Sequence[str]) -> None:
    # The system's pip spares the seconds that it takes to give the environment one.
    pip = [str(Path(sys.executable).resolve()), "-m", "pip"]
    with tempfile.TemporaryDirectory(dir=sys.prefix) as folder, ThreadPoolExecutor() as meanwhile:
        quickly = ["--no-compile", "--no-deps", "--disable-pip-version-check"]
        fetch = ["install", "--target", folder, "--only-binary", "uv", *quickly, *PINS, "uv"]
        fetching = meanwhile.submit(_output, [*pip, *fetch])
        try:
            listing = _output([*pip, "config", "list"])
        except NeedsPip:
            pip = _own_pip()
            fetching, listing = meanwhile.submit(_output, [*pip, *fetch]), _output([*pip, "config", "list"])
        environment = uv_environment(pip_settings(listing), os.environ)
        limits = [word for file in environment.pop("UV_CONSTRAINT", "").split() for word in ("-c", file)]
        fetching.result()
        command = [f"{folder}/bin/uv", "pip", "install", "--python", sys.executable, *PINS, *limits, *package, "pip"]
        if not _relayed(command, environment):
            raise NeedsPip("uv failed")


def _own_pip() -> list[str]:
    if not Path(sys.executable).with_name("pip").exists():
        subprocess.run([sys.executable, "-m", "ensurepip", "--default-pip"], stdout=subprocess.DEVNULL, check=False)
    return [sys.executable, "-m", "pip"]


def _output(pip_command: Sequence[str]) -> str:
    """It changes nothing in the system's packages, so it needs no virtual environment."""
    environment = os.environ | {"PIP_REQUIRE_VIRTUALENV": "0"}
    done = subprocess.run(pip_command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    if done.returncode:
        raise NeedsPip("uv could not be fetched")
    return done.stdout


def _relayed(command: Sequence[str], environment: Mapping[str, str]) -> bool:
    """Whether an installer succeeds. Its progress and errors are shown as plain lines."""
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as installer:
        for line in installer.stdout or ():
            if not NOISE.match(line):
                _say(f"  {line.strip()}")
    return installer.returncode == 0


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def main(extras: str) -> None:
    started, package = time.perf_counter(), ["-e", f".[{extras}]"]
    _say(f"Installing aislewise and its packages in {sys.prefix}")
    try:
        install_with_uv(package)
    except (NeedsPip, OSError) as reason:
        _say(f"Installing with pip, which takes a few minutes: {reason}")
        if not _relayed([*_own_pip(), "install", *PINS, *package], os.environ):
            sys.exit("Error: the packages could not be installed. Mend what pip reports above, and run make again.")
    _say(f"Installed in {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
