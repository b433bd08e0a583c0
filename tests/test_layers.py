"""Imports run one way, and no model imports another."""

import ast
from pathlib import Path

from aislewise.models import MODELS

ROOT = Path(__file__).parent.parent


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}." for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from (f"{alias.name}." for alias in node.names)


def test_no_layer_imports_one_above_it():
    above = {
        "sql": ("aislewise.", "assets.", "pipelines."),
        "aislewise": ("dagster", "assets.", "pipelines."),
        "assets": ("pipelines.",),
    }
    for folder, forbidden in above.items():
        found = list(imports(folder))
        assert found and not [name for name in found if name.startswith(forbidden)]


def test_no_model_imports_another():
    for model in MODELS:
        others = tuple(f"aislewise.models.{other}." for other in MODELS if other != model)
        found = list(imports(f"aislewise/models/{model}"))
        assert found and not [name for name in found if name.startswith(others)]
