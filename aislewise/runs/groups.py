"""Store groups: one strategic layout for stores that share a plan, from their summed transitions."""

from typing import TYPE_CHECKING

from aislewise.documents import read_json
from aislewise.errors import InputError
from aislewise.files import digest, locked, write_json
from aislewise.models import MODELS
from aislewise.names import store_key
from aislewise.runs.store_file import StoreFile, content_digest

if TYPE_CHECKING:
    from aislewise.runs.inputs import Night

Locations = dict[str, list[str]]


def members(night: "Night") -> dict[str, dict[str, StoreFile]]:
    """Each group's stores. One whose file cannot be read is left out, and fails in its own run."""
    groups: dict[str, dict[str, StoreFile]] = {}
    for store in sorted(night.held.stores):
        try:
            plan = night.store_file(store)
        except InputError:
            continue
        if plan.group and "visibility" in plan.models:
            groups.setdefault(plan.group, {})[store] = plan
    return groups


def locations_of(night: "Night", group: str) -> Locations:
    """The slots of each category in the group's layout. It is solved once for the same inputs, and then read."""
    if group not in night.group_cache:
        with locked(night.workspace.lock(f"groups/{store_key(group)}")):
            night.group_cache[group] = _kept_or_solved(night, group, members(night).get(group, {}))
    return night.group_cache[group]


def _kept_or_solved(night: "Night", group: str, stores: dict[str, StoreFile]) -> Locations:
    asked = {store: (plan.asked_of("visibility"), plan.rules) for store, plan in stores.items()}
    terms = digest(asked, night.settings_digest, MODELS["visibility"].version)
    held = [(content_digest(dict(plan)), night.data_fingerprint(store)) for store, plan in stores.items()]
    fingerprint = digest(terms, night.catalogue.fingerprint, held)
    folder = night.workspace.proposals / ".groups" / store_key(group)
    if kept := next(folder.glob(f"*-{fingerprint}.json"), None):
        return dict(read_json(kept)["locations"])
    label = str(night.window.last or "undated")
    earlier = [(path.name[: len(label)], path.stat().st_mtime_ns, path) for path in folder.glob("*.json")]
    last = max((entry for entry in earlier if entry[0] <= label), default=None)
    standing = read_json(last[2]) if last else {}
    locations = _solve(night, group, stores, standing["locations"] if standing.get("terms") == terms else None)
    record = {"format": 1, "group": group, "stores": list(stores), "terms": terms, "locations": locations}
    write_json(folder / f"{label}-{fingerprint}.json", record)
    return locations


def _solve(night: "Night", group: str, stores: dict[str, StoreFile], standing: Locations | None) -> Locations:
    from aislewise.models.visibility.groups import group_locations
    from aislewise.runs.layouts import budget_of, problem_of
    from aislewise.runs.store_inputs import StoreInputs

    problems = []
    for store in stores:
        try:
            inputs = StoreInputs(night, store)
            if inputs.state[0] == "ready":
                problems.append(problem_of("visibility", inputs, inputs.data(held_out=False)))
        except InputError:
            continue
    settings = night.workspace.settings
    try:
        margin = settings.evidence.replace_gain
        return (
            group_locations(problems, budget_of(settings), settings.search.seed, standing, margin) if problems else {}
        )
    except InputError as error:
        error.place = f"group {group!r}"
        raise
