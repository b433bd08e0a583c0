"""One request to the workbench, and the stores' inputs that are kept between requests."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from pydantic import BaseModel

from aislewise.documents import validate
from aislewise.errors import InputError
from aislewise.files import digest
from aislewise.runs.inputs import Night
from aislewise.runs.store_inputs import StoreInputs
from aislewise.workspace import Workspace
from pipelines.workbench.launches import Launches

MOST_KEPT = 4
Json = dict[str, Any]
S = TypeVar("S", bound=BaseModel)


@dataclass(frozen=True)
class InputsCache:
    """The inputs of the stores last used, each for as long as its fingerprints stay the same."""

    kept: dict[str, tuple[str, StoreInputs]] = field(default_factory=dict)

    def get(self, night: Night, store: str) -> StoreInputs:
        alone = night.store_file(store).model_copy(update={"group": ""})  # the group shapes only the search
        key = digest(night.inputs(store, alone, night.data_fingerprint(store)), night.catalogue.fingerprint)
        old_key, inputs = self.kept.pop(store, ("", None))
        if inputs is None or old_key != key:
            inputs = StoreInputs(night, store)
        self.kept[store] = key, inputs
        for stale in list(self.kept)[:-MOST_KEPT]:
            del self.kept[stale]
        return inputs


@dataclass(frozen=True)
class Call:
    """What a handler is given. The workspace is opened afresh for each."""

    workspace: Workspace
    query: dict[str, str]
    data: Any
    """The body: JSON, or the bytes of an upload."""
    cache: InputsCache
    launches: Launches

    @cached_property
    def night(self) -> Night:
        return Night(self.workspace)

    @cached_property
    def store(self) -> str:
        """One that the warehouse holds."""
        self.night.require(store := self.query.get("store", ""))
        return store

    @cached_property
    def inputs(self) -> StoreInputs:
        """Of a store that has a floor."""
        inputs = self.cache.get(self.night, self.store)
        if inputs.plan.floor is None:
            raise InputError(f"Store {self.store} has no floor yet", remedy="Draw it first")
        return inputs

    def body(self, kind: type[S]) -> S:
        return validate(kind, self.data)
