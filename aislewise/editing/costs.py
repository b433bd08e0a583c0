"""Changing ``[money]``, for one store or for the chain."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import tomlkit

from aislewise.documents import read_toml, validate
from aislewise.editing.sharing import Scope, plan_of, require_consent
from aislewise.editing.toml_files import edited, set_key
from aislewise.editing.versions import inside
from aislewise.files import digest
from aislewise.settings import Money
from aislewise.workspace import Workspace


@dataclass(frozen=True)
class CostFiles:
    """The ``[money]`` of aislewise.toml, which is ``shared``, and that of one store's file."""

    workspace: Workspace
    store: str

    def written(self) -> dict[Scope, dict[str, Any]]:
        shared = read_toml(self.workspace.settings_file).get("money", {})
        return {"shared": shared, "store": plan_of(self.workspace, self.store).money}

    def version(self) -> str:
        return digest(self.written())

    def save(self, values: Mapping[str, Any], scope: Scope, consent: Scope | None) -> None:
        """A value of None removes its key. ``consent`` is for stores that extend this one's file."""
        path = self.workspace.settings_file if scope == "shared" else self.workspace.store_file(self.store)
        money = validate(Money, {key: value for key, value in values.items() if value is not None}, path, "money")
        if scope == "store":
            require_consent(self.workspace, self.store, consent)
        with edited(inside(self.workspace, path)) as document:
            table = document.setdefault("money", tomlkit.table())
            for key, value in values.items():
                if value is None:
                    table.pop(key, None)
                else:
                    set_key(table, key, getattr(money, key))
