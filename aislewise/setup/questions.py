"""Settling doubts by asking."""

from collections.abc import Callable, Sequence
from pathlib import Path

import polars as pl

from aislewise.intake.doubts import Choice, Doubt
from aislewise.settings import Settings
from aislewise.setup.survey import Survey

Ask = Callable[[Doubt], Choice | None]
"""Gives the user's choice, or None to leave the doubt open."""


def settled_survey(logs: Sequence[Path], settings: Settings, listed: pl.DataFrame | None, ask: Ask | None) -> Survey:
    """An answer may settle other doubts or raise new ones, so the logs are surveyed again after one that changes."""
    survey, asked = Survey.of(logs, settings, listed), set[tuple[str, str]]()
    while ask:
        answers = False
        for doubt in survey.doubts:
            if not doubt.choices or doubt.choices[0][:2] in asked:
                continue
            asked.add(doubt.choices[0][:2])
            if choice := ask(doubt):
                settings, answers = settings.with_keys(choice.table, **{choice.key: choice.value}), True
                if choice != doubt.choices[0]:
                    break
        if not answers:
            break
        survey = Survey.of(logs, settings, listed)
    return survey
