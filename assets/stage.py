"""What an asset of one store is made of: a function of its upstream assets, its checks, and how its value is stored."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import dagster as dg

from aislewise.runs.draft import ProposalDraft


@dataclass(frozen=True)
class StageOutput:
    value: Any
    version: str
    metadata: dict[str, Any]
    checks: Callable[[], list[dg.AssetCheckResult]] = field(default=list)
    """Called once the value is stored, so that a check can read it back."""


class Check(NamedTuple):
    name: str
    description: str
    blocking: bool = False


class Storage(NamedTuple):
    write: Callable[[ProposalDraft, Any], Path]
    """Returns the file."""
    read: Callable[[ProposalDraft, Mapping[str, Any]], Any]
    """Given the stage's own inputs. Returns None for a value that is missing or damaged."""


@dataclass(frozen=True)
class Stage:
    name: str
    compute: Callable[..., StageOutput]
    """Takes the draft, and each of `inputs` by name."""
    inputs: Sequence[str]
    deps: Sequence[str]
    """The chain's assets that it reads from the workspace."""
    checks: Sequence[Check]
    storage: Storage | None
    code_version: str


STAGES: dict[str, Stage] = {}
"""By asset name. `store_asset` fills it."""
