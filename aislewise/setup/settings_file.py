"""The aislewise.toml that `init` writes: what was detected, with the usual next settings as comments."""

from typing import Any

import tomlkit

from aislewise.intake.doubts import Doubt
from aislewise.settings import FORMAT
from aislewise.setup.survey import Survey

_TEMPLATE = """\
# Settings for this workspace. A line that starts with # is a note or an example.
format = {format}

# The zone of the stores' days and of the nightly run. Times with no offset are taken as the store's own.
{time_zone}
{others}
# The logs' columns. An export with other headings is still read if they say what it holds.
[columns]
{columns}{column_doubts}
# How values are written, for files that do not show it themselves.
[formats]
{formats}{format_doubts}
[intake]
{intake}{guessed}
# Products, subcategories and categories that are no picks, each list under its reason.
[intake.exclude]
{exclude}
[rules]
{rules}
# What a reset costs. Each product's margin and where it may stand are in goods.csv.
[money]
{money}
# How long old proposals and Dagster's runs are kept. Adopted, standing and latest proposals always stay.
[retention]
{retention}
# Where to tell of failures, missing nights, quarantined exports, stale stores and new recommendations.
[alerts]
{alerts}"""
_GUESSED = """
# What `init` guessed, for each set of headings, so that later exports are read alike. [columns] overrides it.
[intake.guessed]
"""
_EXAMPLES: dict[str, dict[str, Any]] = {
    "formats": {"date_order": "dmy", "decimal": ","},
    "intake": {"max_unknown_share": 0.05, "removed_files": "keep"},
    "exclude": {"not on the floor": ["Carrier bag", "Fuel"]},
    "money": {"currency": "EUR", "hours_per_slot": 10, "hourly_cost": 20, "payback_weeks": 52, "sample_share": 1},
    "alerts": {"webhook_variable": "AISLEWISE_WEBHOOK", "style": "slack"},
    "rules": {"min_support": 0.015, "min_confidence": 0.4, "min_lift": 1.1},
}


def settings_text(survey: Survey) -> str:
    given = survey.settings.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    intake = given.pop("intake", {})
    intake.pop("guessed", None)
    if all("pick" in reader.arrangement.roles for reader in survey.readers):
        intake.setdefault("pick_order", True)
    tables = {
        "columns": survey.columns(),
        "formats": survey.formats(),
        "exclude": intake.pop("exclude", {}),
        "intake": intake,
        "money": given.pop("money", {}),
        "retention": {"proposal_days": 90, "history_days": 30} | given.pop("retention", {}),
        "alerts": given.pop("alerts", {}),
        "rules": {"method": "adjusted"} | given.pop("rules", {}),
    }
    zone = _keys({"time_zone": given.pop("time_zone")} if "time_zone" in given else {}, {"time_zone": "Europe/Berlin"})
    others = {key: value for key, value in given.items() if key not in (*tables, "format")}
    texts = {name: _keys(table, _EXAMPLES.get(name, {})) for name, table in tables.items()}
    texts["column_doubts"] = _doubts([doubt for doubt in survey.doubts if not _is_of_formats(doubt)])
    texts["format_doubts"] = _doubts(list(filter(_is_of_formats, survey.doubts)))
    texts["guessed"] = f"{_GUESSED}{_keys(guessed, {})}" if (guessed := survey.guessed()) else ""
    return _TEMPLATE.format(format=FORMAT, time_zone=zone.rstrip(), others=_keys(others, {}), **texts)


def _is_of_formats(doubt: Doubt) -> bool:
    return bool(doubt.choices) and doubt.choices[0].table == "formats"


def _doubts(doubts: list[Doubt]) -> str:
    """Each as a note, above the lines that would settle it."""
    lines = []
    for doubt in doubts:
        lines += ["", f"# In doubt: {doubt.cause}"]
        lines += ["# To settle it, remove the # from one line below. The first keeps this reading."] * bool(
            doubt.choices
        )
        lines += [f"# {_key(choice.key)} = {_value(choice.value)}" for choice in doubt.choices]
    return "".join(f"{line}\n" for line in lines)


def _keys(values: dict[str, Any], examples: dict[str, Any]) -> str:
    lines = [f"{_key(key)} = {_value(value)}\n" for key, value in values.items()]
    return "".join(
        lines + [f"# {_key(key)} = {_value(value)}\n" for key, value in examples.items() if key not in values]
    )


def _key(key: str) -> str:
    return tomlkit.key(key).as_string()


def _value(value: Any) -> str:
    """On one line, so that no table is opened."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_value(item)}" for key, item in value.items()) + " }"
    return f"[{', '.join(map(_value, value))}]" if isinstance(value, list) else tomlkit.item(value).as_string()
