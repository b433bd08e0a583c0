"""Reading and saving problem files."""

import os
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomlkit

from aislewise.documents import anchored, read_toml, validate
from aislewise.errors import InputError, listing
from aislewise.files import write_json, write_text
from aislewise.models import MODELS, get_model
from aislewise.models.problem import Problem


def load_problem(path: Path | str) -> Problem:
    """The validated problem in a TOML file. Files that it names are found beside it."""
    path = Path(path)
    document = anchored(read_toml(path), path.parent)
    if not isinstance(document.get("model"), str):
        raise InputError("no model is named", file=path, remedy=f'Add model = "...", with one of {listing(MODELS)}')
    try:
        kind: type[Problem] = get_model(document["model"]).problem_type
    except InputError as error:
        raise error.in_file(path) from None
    return validate(kind, document, path)


def save_problem(problem: Problem, path: Path) -> None:
    """Writes a complete problem file, with its matrices and current layout in files beside it."""
    document = problem.model_dump(exclude_none=True, by_alias=True)
    for key, value in document.items():
        if callable(value):
            document[key] = f"{path.stem}-{key}.csv"
            value(path.with_name(document[key]))
    if problem.current_layout:
        document["current_layout"] = f"{path.stem}-current.json"
        write_json(path.with_name(document["current_layout"]), problem.current_layout.model_dump())
    write_toml(path, document)


def inline_toml(value: Any, folder: Path = Path()) -> str:
    """On one line, with file names relative to ``folder``."""
    if isinstance(value, dict):
        pairs = (f"{_key(key)} = {inline_toml(item, folder)}" for key, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(inline_toml(item, folder) for item in value) + "]"
    if isinstance(value, Path):
        value = Path(os.path.relpath(value, folder)).as_posix()
    if type(value) in (int, float):
        return repr(value)
    return _quoted(value) if type(value) is str else str(tomlkit.item(value).as_string())


@lru_cache(maxsize=4096)
def _quoted(text: str) -> str:
    return tomlkit.string(text).as_string()


@lru_cache(maxsize=4096)
def _key(key: str) -> str:
    return tomlkit.key(key).as_string()


def write_toml(path: Path, document: dict[str, Any]) -> None:
    """In the style of a typed problem file: one line for each entry of a list of tables, and relative file names."""

    def inline(value: Any) -> str:
        return inline_toml(value, path.parent)

    def entry(key: str, value: Any) -> str:
        if isinstance(value, list | tuple) and value and isinstance(value[0], dict):
            return f"{key} = [\n" + "".join(f"  {inline(row)},\n" for row in value) + "]\n"
        return f"{_key(key)} = {inline(value)}\n"

    tables = {key: value for key, value in document.items() if isinstance(value, dict)}
    text = "".join(entry(key, value) for key, value in document.items() if key not in tables)
    text += "".join(f"\n[{key}]\n" + "".join(entry(*item) for item in t.items()) for key, t in tables.items())
    write_text(path, text)
