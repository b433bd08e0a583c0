"""What the webhook is told of the chain."""

import pytest

from aislewise.errors import InputError
from aislewise.runs.alerts import Alert, chain_alerts, tell
from aislewise.runs.status import statuses
from tests.chain import append, make_chain, refresh, write_export


def report(workspace):
    return tell(workspace, "chain", list(chain_alerts(workspace, statuses(workspace))))


def test_each_matter_is_told_once_and_the_address_is_written_nowhere_else(tmp_path, webhook):
    chain = make_chain(tmp_path / "chain", ["1"], f'[alerts]\nwebhook = "{webhook.url}"\n', per_day=60)
    write_export(chain, "old.csv", "<!channel>", days=range(5))
    (chain.inbox / "bad.csv").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    refresh(chain)
    assert report(chain) is None
    (text,) = (message["text"] for message in webhook.messages)
    for said in (
        "quarantine:\n• ",
        "bad.csv",
        "Stale stores:\n• Store &lt;!channel&gt;",
        "recommendations:\n• Store 1",
    ):
        assert said in text
    write_export(chain, "next.csv", "1", days=[45], seed=7)
    assert "1" in refresh(chain) and report(chain) is None and len(webhook.messages) == 1
    append(chain.store_file("1"), "[floor]\naisels = 3\n")
    with pytest.raises(InputError):
        refresh(chain)
    report(chain)
    title, heading, line = webhook.messages[1]["text"].splitlines()
    assert (title, heading) == ("aislewise: chain", "Failed:") and "aisels" in line
    files = [path for path in chain.root.rglob("*") if path.is_file() and b"s3cret" in path.read_bytes()]
    assert files == [chain.settings_file]


@pytest.mark.parametrize("status", [500, 302])
def test_a_message_that_is_not_taken_waits_and_then_goes_as_a_teams_card(tmp_path, webhook, monkeypatch, status):
    chain = make_chain(tmp_path, [], '[alerts]\nwebhook_variable = "HOOK"\nstyle = "teams"\nevents = ["failure"]\n')
    alerts = [Alert("stale", "", "unwanted"), *(Alert("failure", str(i), f"number {i}") for i in range(12))]
    monkeypatch.delenv("HOOK", raising=False)
    assert "aislewise.toml, alerts.webhook_variable: the environment variable HOOK" in tell(chain, "test", alerts)
    monkeypatch.setenv("HOOK", webhook.url)
    webhook.status = status
    trouble = tell(chain, "test", alerts)
    assert f"it answered {status}" in trouble and "s3cret" not in trouble
    webhook.status = 200
    assert tell(chain, "another", []) is None
    ((card,),) = (message["attachments"] for message in webhook.messages)
    lines = [block["inlines"][0]["text"] for block in card["content"]["body"]]
    assert lines[1:] == ["Failed:", *(f"• number {i}" for i in range(10)), "• and 2 more"]


def test_alerts_are_off_by_default_and_a_mistaken_address_is_named(tmp_path):
    chain = make_chain(tmp_path, [])
    assert tell(chain, "test", [Alert("failure", "", "text")]) is None and not list(tmp_path.glob(".alerts*"))
    append(chain.settings_file, '[alerts]\nwebhook = "hooks/s3cret"\n')
    with pytest.raises(InputError, match=r"aislewise\.toml, alerts\.webhook: this is no web address\. Paste"):
        refresh(chain)
