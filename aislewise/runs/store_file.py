"""stores/<id>.toml: a store's floor, current layout, rules and models."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import Field

from aislewise.documents import Document, Strict, anchored, read_toml, validate
from aislewise.errors import InputError, listing, suggest
from aislewise.files import digest, file_digest
from aislewise.models import MODELS, SALES_FLOOR_MODELS, registration
from aislewise.settings import Money
from aislewise.settings.rules import RuleSettings


class _Rebuild(Strict):
    rebuild_cost: float | None = Field(None, ge=0)


class StoreFile(Strict):
    """A store file with all that it extends merged in."""

    name: str = ""
    illustrative: bool = False
    group: str = ""
    models: list[str] = Field(default_factory=list)
    floor: Document | None = None
    goods: Path | None = None
    """A goods sheet of its own, which is read after the workspace's."""
    money: Document = Field(default_factory=dict)
    rules: Document = Field(default_factory=dict)
    sections: dict[str, Document] = Field(default_factory=dict)
    """Each model's table."""

    @property
    def sales_floor_model(self) -> str | None:
        """The model whose layout is the store's sales floor. Any others are alternatives to it."""
        return next((name for name in self.models if name in SALES_FLOOR_MODELS), None)

    def is_on_floor(self, model: str) -> bool:
        """Whether the model's layouts say what stands in each slot of the store's ``[floor]``."""
        own = MODELS[model].own_floor
        return self.floor is not None and own is not None and not self.sections.get(model, {}).keys() & set(own)

    @property
    def floor_models(self) -> list[str]:
        """Those that stand goods on the floor and are run or have a table, the first of `models` first."""
        return [name for name in dict.fromkeys([*self.models, *self.sections]) if self.is_on_floor(name)]

    def section(self, model: str) -> Document:
        """The model's own keys. On the store's floor, the current layout comes from the store's description."""
        others = {"current_layout": self.is_on_floor(model), "rebuild_cost": MODELS[model].own_floor is None}
        own = {key: value for key, value in self.sections.get(model, {}).items() if not others.get(key)}
        return own | {"model": model}

    def rebuild_cost(self, model: str) -> float | None:
        given = {key: value for key, value in self.sections.get(model, {}).items() if key == "rebuild_cost"}
        return validate(_Rebuild, given, within=model).rebuild_cost

    def money_settings(self, chain: Money) -> Money:
        """The chain's ``[money]`` under this store's."""
        return validate(Money, chain.model_dump(exclude_unset=True) | self.money, within="money")

    def asked_of(self, model: str) -> str:
        """A fingerprint of what the planner asks of a model. Adopting a layout does not change it."""
        asked = {key: value for key, value in self.section(model).items() if key != "current_layout"}
        return content_digest({"section": asked, "floor": self.floor, "goods": self.goods})

    def rule_settings(self, chain: RuleSettings) -> RuleSettings:
        """The chain's ``[rules]`` under this store's. The store's ratings come after the chain's, so they win."""
        own = validate(RuleSettings, self.rules, within="rules")
        merged = _merged(chain.model_dump(), own.model_dump(exclude_unset=True))
        return validate(RuleSettings, merged | {"ratings": [*chain.ratings, *own.ratings]}, within="rules")


_STORE_KEYS = ("extends", *(key for key in StoreFile.model_fields if key != "sections"))


def read_store_file(path: Path) -> StoreFile:
    document = _with_parents(path, ())
    sections = {name: document.pop(name) for name in list(document) if name in MODELS}
    if "models" not in document:
        on_floor = "floor" in document and not any(name in SALES_FLOOR_MODELS for name in sections)
        document["models"] = ["visibility"] * on_floor + list(sections)
    store_file = validate(StoreFile, {**document, "sections": sections}, path)
    try:
        for name in store_file.models:
            registration(name)
    except InputError as error:
        raise error.in_file(path) from None
    # The backroom follows the sales floor, so it comes last.
    models = sorted(dict.fromkeys(store_file.models), key=lambda name: name not in SALES_FLOOR_MODELS)
    return store_file.model_copy(update={"models": models})


def file_that_sets(path: Path, table: str, key: str) -> Path | None:
    """The store file or the nearest plan that it extends, if one of them has that key."""
    document = _read(path, _stamp(path))
    if key in document.get(table, {}):
        return path
    return file_that_sets(document["extends"], table, key) if "extends" in document else None


def lineage(path: Path) -> list[Path]:
    """A store file and the plans that it extends, nearest first."""
    _with_parents(path, ())
    parent = _read(path, _stamp(path)).get("extends")
    return [path.resolve(), *(lineage(parent) if parent else ())]


def floor_files(path: Path) -> list[Path]:
    """Those of its `lineage` whose ``[floor]`` tables count."""
    found: list[Path] = []
    floor: Document = {}
    for file in reversed(lineage(path)):
        if isinstance(own := _read(file, _stamp(file)).get("floor"), dict):
            found, floor = ([file], own) if _stands_alone(own, floor) else ([file, *found], floor | own)
    return found


def content_digest(value: Any) -> str:
    """A fingerprint of part of a store file, and of the contents of the files that it names, wherever they lie."""

    def contents(item: Any) -> Any:
        if isinstance(item, Path):
            return _file_digest(item, _stamp(item)) if item.is_file() else f"missing {item.name}"
        return {key: contents(inner) for key, inner in item.items()} if isinstance(item, dict) else item

    return digest(contents(value))


def _with_parents(path: Path, children: tuple[Path, ...]) -> Document:
    if path.resolve() in children:
        cause = f"these files extend one another in a circle: {listing(child.name for child in children)}"
        raise InputError(cause, file=path, place="extends", remedy="Remove one `extends`")
    document = dict(_read(path, _stamp(path)))
    parent = document.pop("extends", None)
    if parent is None:
        return document
    if not isinstance(parent, Path) or not parent.is_file():
        cause = f"there is no plan file {str(parent)!r}"
        raise InputError(
            cause, file=path, place="extends", remedy="Name a .toml file, starting from this file's folder"
        )
    inherited = _with_parents(parent, (*children, path.resolve()))
    if _stands_alone(document.get("floor"), inherited.get("floor")):
        del inherited["floor"]
    return _merged(inherited, document)


def _stands_alone(own: Any, inherited: Any) -> bool:
    """Whether a floor lists its own fixtures and outline, and can take nothing from the plan's."""
    if not (isinstance(own, dict) and isinstance(inherited, dict)):
        return False
    is_other_form = bool(inherited.keys() & {"aisles", "drawing"})
    return {"fixtures", "outline"} <= own.keys() and (is_other_form or inherited.keys() <= own.keys())


@lru_cache(maxsize=64)
def _read(path: Path, stamp: tuple[int, ...]) -> Document:
    """One file. With ``model = "..."`` it is written as a problem file, and its keys are that model's section."""
    document: Document = anchored(read_toml(path), path.parent)
    if isinstance(model := document.pop("model", None), str):
        section = {key: document.pop(key) for key in list(document) if key not in (*_STORE_KEYS, *MODELS)}
        if isinstance(document.get("goods"), list):
            section["goods"] = document.pop("goods")
        if model not in MODELS:
            raise InputError(f"there is no model {model!r}", file=path, place="model", remedy=suggest(model, MODELS))
        document[model] = section | document.get(model, {})
    for key, value in document.items():
        if key not in (*_STORE_KEYS, *MODELS):
            raise InputError(f"unknown key {key!r}", file=path, remedy=suggest(key, (*_STORE_KEYS, *MODELS)))
        if key in MODELS and not isinstance(value, dict):
            raise InputError("this should be a table", file=path, place=key, remedy=f"Write [{key}] above its keys")
    return document


@lru_cache(maxsize=256)
def _file_digest(path: Path, stamp: tuple[int, ...]) -> str:
    return file_digest(path)


def _stamp(path: Path) -> tuple[int, ...]:
    """Keys the caches, which spare a thousand stores from each parsing the plan that they share."""
    return (path.stat().st_ctime_ns, path.stat().st_size) if path.exists() else ()


def _merged(parent: Document, child: Document) -> Document:
    both = {key for key in child if isinstance(child[key], dict) and isinstance(parent.get(key), dict)}
    return parent | child | {key: _merged(parent[key], child[key]) for key in both}
