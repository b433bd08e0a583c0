"""Posting a message to a Slack or Teams webhook. Its address is a secret, and goes into no message."""

import json
import os
import urllib.request
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError

from aislewise.errors import InputError
from aislewise.settings.operations import Alerts, is_web_address

TIMEOUT_SECONDS = 15


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirected POST arrives as a GET with no message, and would count as delivered."""

    def redirect_request(self, *arguments: Any) -> None:
        return None


def post(settings: Alerts, lines: list[str]) -> None:
    """The first line is the title. Raises InputError if the message was not taken."""
    address = os.environ.get(settings.webhook_variable, "").strip() if settings.webhook_variable else settings.webhook
    if not is_web_address(address):
        cause = f"the environment variable {settings.webhook_variable} holds no web address"
        raise InputError(cause, place="alerts.webhook_variable", remedy="Set it wherever aislewise runs")
    body = json.dumps(_for_slack(lines) if settings.style == "slack" else _for_teams(lines)).encode()
    request = urllib.request.Request(address, body, {"Content-Type": "application/json"})
    try:
        urllib.request.build_opener(_NoRedirects).open(request, timeout=TIMEOUT_SECONDS).close()
    except (OSError, HTTPException, ValueError) as error:
        why = f"it answered {error.code}" if isinstance(error, HTTPError) else getattr(error, "reason", None)
        cause = f"the webhook did not take the message ({why or type(error).__name__})"
        raise InputError(cause, place="alerts", remedy="Check its address and `style`. It is sent again") from None


def _for_slack(lines: list[str]) -> dict[str, Any]:
    """Escaped, so that a name in an export cannot mention a channel or make a link."""
    return {"text": "\n".join(lines).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"), "mrkdwn": False}


def _for_teams(lines: list[str]) -> dict[str, Any]:
    """An Adaptive Card. A text run, unlike a text block, is not read as Markdown."""
    runs = [{"type": "TextRun", "text": line, "weight": "Default" if i else "Bolder"} for i, line in enumerate(lines)]
    blocks = [{"type": "RichTextBlock", "inlines": [run]} for run in runs]
    card = {"type": "AdaptiveCard", "version": "1.4", "body": blocks}
    return {
        "type": "message",
        "attachments": [{"contentType": "application/vnd.microsoft.card.adaptive", "content": card}],
    }
