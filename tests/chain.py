"""A small chain of stores, and quick ways to run it and read what it left."""

import csv
import json
import shutil
from datetime import date, timedelta

from aislewise.report.store import publish
from aislewise.runs.draft import ProposalDraft
from aislewise.runs.inputs import Night
from aislewise.runs.records import History
from aislewise.runs.stages import work_out
from aislewise.warehouse import take_in
from aislewise.workspace import Workspace
from tests.builders import random_baskets

FIRST_DAY = date(2025, 3, 1)
HIERARCHY = {category: [f"{category}1", f"{category}2"] for category in "abcdef"}
TOGETHER = (("a1", "b1"), ("a2", "b2"), ("c1", "d1"))
FIXTURES = ("A1", "A2", "A3", "A4", "A5", "A6")
SETTINGS = """
[intake]
quiet_seconds = 0
[search]
effort = 0.05
[evidence]
resamples = 40
"""


def plan_text(hierarchy=HIERARCHY):
    """Three short gondolas, with a category filling each of their six sides."""
    holds = "".join(f"{f} = {json.dumps(names)}\n" for f, names in zip(FIXTURES, hierarchy.values(), strict=True))
    return f"""
[floor]
aisles = 4
aisle_length = 6
slot_length = 3
endcaps = false
perimeter = false
tills = 1
[floor.holds]
{holds}
[visibility]
walk_cap = false
curve_steps = 3
"""


def write_export(workspace, name, store, days=range(45), per_day=20, seed=0, hierarchy=HIERARCHY, together=TOGETHER):
    names = [name for names in hierarchy.values() for name in names]
    baskets = random_baskets(names, len(days) * per_day, seed, chance=0.15, together=together)
    workspace.inbox.mkdir(exist_ok=True)
    with (workspace.inbox / name).open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["store", "date", "receipt", "customer", "product", "quantity", "amount"])
        for i, basket in enumerate(baskets):
            day = FIRST_DAY + timedelta(days[i % len(days)])
            writer.writerows([store, day, f"{seed}-{i}", f"card-{i % 50}", f"p {n}", 1, 2.5] for n in basket)


def make_chain(folder, stores=("1", "2"), settings="", hierarchy=HIERARCHY, **export):
    workspace = Workspace(folder)
    workspace.stores.mkdir(parents=True)
    workspace.settings_file.write_text(SETTINGS + settings, encoding="utf-8")
    (folder / "plan.toml").write_text(plan_text(hierarchy), encoding="utf-8")
    with workspace.products_file.open("w", newline="", encoding="utf-8") as file:
        rows = [(f"p {name}", name, category) for category, names in hierarchy.items() for name in names]
        csv.writer(file).writerows([("product", "subcategory", "category"), *rows])
    for i, store in enumerate(stores):
        workspace.store_file(store).write_text('extends = "../plan.toml"\n')
        write_export(workspace, f"export-{i}.csv", store, seed=i, hierarchy=hierarchy, **export)
    return Workspace.open(folder)


def make_profit_chain(folder, stores, **export):
    """The same floor with a third, empty slot on each side, and a log that holds a hundredth of the trade."""
    settings = '[money]\ncurrency = "€"\nsample_share = 0.01\n[rules]\nmethod = "adjusted"\n'
    workspace = make_chain(folder, stores, settings, **export)
    plan = plan_text().replace("slot_length = 3", "slot_length = 2")
    (folder / "plan.toml").write_text(f'models = ["profit"]\n{plan}[profit]\nmax_moves = 8\n', encoding="utf-8")
    return workspace


def copy_of(workspace, folder):
    return Workspace.open(shutil.copytree(workspace.root, folder))


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


def refresh(workspace, as_of=None):
    """A night without Dagster. Returns the stores that were due."""
    workspace = Workspace.open(workspace.root)
    take_in(workspace)
    due = Night(workspace, as_of).due()
    for store in due:
        with ProposalDraft.open(Night(workspace, as_of), store) as draft, draft.step():
            draft.begin()
            publish(work_out(draft))
    return due


def latest(workspace, store):
    return History(workspace, store).latest()


def placements(workspace, store, proposal=None, file="result.json"):
    folder = History(workspace, store).folder / (proposal or latest(workspace, store).id)
    return json.loads((folder / "visibility" / file).read_text(encoding="utf-8"))["layouts"][0]["placements"]


def outcome(workspace):
    """All that a planner gets, for comparing one workspace with another."""
    stores = Night(workspace).held.stores
    return {
        store: (
            holding,
            latest(workspace, store).model_dump(exclude={"made"}),
            placements(workspace, store),
            (Night(workspace).report_folder(store) / "index.html").read_text(encoding="utf-8"),
        )
        for store, holding in stores.items()
    }
