"""Which proposals are removed once they are old."""

import json
import os
from datetime import timedelta

from aislewise.runs.records import History
from aislewise.store.history import Adoption, LayoutHistory
from aislewise.workspace import Workspace
from tests.builders import cli
from tests.chain import FIRST_DAY, append, latest, make_chain, refresh, write_export


def night(chain, day):
    write_export(chain, f"day-{day}.csv", "1", days=[day], seed=day)
    refresh(chain)
    return latest(chain, "1").id


def age(chain):
    for path in chain.proposals.glob("1/*/proposal.json"):
        path.write_text(json.dumps(json.loads(path.read_text()) | {"made": "2020-01-01T00:00:00Z"}))
    for path in chain.proposals.glob(".groups/*/*.json"):
        os.utime(path, (0, 0))


def test_old_proposals_go_but_never_an_adopted_standing_or_latest_one(tmp_path):
    chain = make_chain(tmp_path, ["1"])
    append(chain.store_file("1"), 'group = "north"\n')
    history, layouts, then = History(chain, "1"), LayoutHistory(chain, "1"), FIRST_DAY + timedelta(30)
    origin, plain, adopted, adopted_long_ago = (night(chain, day) for day in range(45, 49))
    refresh(chain, then)
    age(chain)
    standing = night(chain, 49)
    assert len(history.ids()) == 6 and plain in history.ids()  # nothing goes until the setting is given

    layouts.write([Adoption(on=then, undone=then, proposal=adopted, models=["visibility"])])
    (layouts.folder / f"{adopted_long_ago}-visibility.json").write_text("{}")
    append(chain.settings_file, "[retention]\nproposal_days = 90\n")
    age(chain)
    young = night(chain, 50)
    assert latest(chain, "1").models["visibility"].origin == origin
    assert history.ids() == [origin, adopted, adopted_long_ago, standing, young]
    assert sorted(path.name for path in history.folder.iterdir() if path.is_dir()) == history.ids()
    assert not (chain.reports / "1" / f"as-of-{then}").exists()
    assert len(list(chain.proposals.glob(".groups/north/*.json"))) == 2
    later = [night(chain, day) for day in (51, 52)]
    assert history.ids() == [origin, adopted, adopted_long_ago, young, *later]


def test_a_new_workspace_has_retention_on(tmp_path):
    export = make_chain(tmp_path / "source", ["1"], per_day=2).inbox / "export-0.csv"
    assert cli("init", tmp_path / "new", export).returncode == 0
    settings = Workspace.open(tmp_path / "new").settings
    assert (settings.retention.proposal_days, settings.retention.history_days, settings.alerts.is_on) == (90, 30, False)
