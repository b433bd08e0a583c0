"""Imports run one way, with no circles, and no model imports another. Those inside functions count too."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from aislewise.models import MODELS

ROOT = Path(__file__).parent.parent
# Each may import only those before it.
LAYERS = """
    errors names arrays files machine database tables spreadsheets documents matrix drawing search
    settings workspace intake baskets affinity traffic demand warehouse lift
    store shoppers pictures money models evidence runs report editing setup demo assets pipelines
""".split()  # noqa: SIM905


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


@cache
def imports():
    """What each of our modules imports, ours or not."""
    paths = {
        module_of(path): path for top in ("aislewise", "assets", "pipelines") for path in (ROOT / top).rglob("*.py")
    }
    found = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                found[module].update(name if name in paths else node.module for name in names)
            elif isinstance(node, ast.Import):
                found[module].update(alias.name for alias in node.names)
    return found


def layer_of(module):
    return LAYERS.index(module.removeprefix("aislewise.").split(".")[0])


def test_no_module_imports_a_layer_above_its_own():
    ours = {module for module in imports() if module != "aislewise"}
    upwards = [(a, b) for a in ours for b in imports()[a] & ours if layer_of(b) > layer_of(a)]
    assert len(ours) > 300 and sorted(upwards) == []


def test_there_are_no_circles():
    assert "aislewise.store.description" in TopologicalSorter(imports()).static_order()


def test_the_library_never_imports_dagster():
    library = [module for module in imports() if module.startswith("aislewise")]
    assert library and not [name for module in library for name in imports()[module] if name.startswith("dagster")]


def test_every_model_has_the_same_few_files_and_imports_no_other():
    for model in MODELS:
        package, others = (
            f"aislewise.models.{model}",
            [f"aislewise.models.{other}" for other in MODELS if other != model],
        )
        for part in ("model", "problem", "from_store", "score", "solve", "report", "search"):
            assert f"{package}.{part}" in imports()
        own = [name for module, names in imports().items() if module.startswith(package) for name in names]
        assert not [name for name in own if name.startswith(tuple(others))]
