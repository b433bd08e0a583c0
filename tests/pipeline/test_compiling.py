"""Each kernel is compiled once, ahead of need where a core is free, and the user is told."""

import os
import subprocess
import sys
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from aislewise.baskets import Baskets
from aislewise.models import get_model
from aislewise.models.problem_file import load_problem
from aislewise.search.budget import Budget
from pipelines import workers
from pipelines.runner import Runner
from tests.builders import basket_frame
from tests.chain import make_chain
from tests.services import wait_for

ROOT = Path(__file__).parents[2]
KERNELS = """
__name__ = "aislewise.models.shop.search"
import sys
sys.modules[__name__] = sys.modules["doubling"]
from aislewise.search.compiled import kernel

@kernel
def double(x):
    return 2 * x

@kernel
def quadruple(x):
    return double(double(x))
"""
CALL_ON_A_WORD = """
from pipelines.progress import show_compiling
from doubling import quadruple
show_compiling()
print("ready", flush=True)
input()
print(quadruple(3), len(quadruple.stats.cache_misses))
"""
SCRIPT_WITH_POLARS = """
import os, polars
from pipelines.workers import worker_pool
THREADS = polars.thread_pool_size()

def threads():
    return THREADS

if __name__ == "__main__":
    with worker_pool(1) as pool:
        print(pool.submit(threads).result(), "POLARS_MAX_THREADS" in os.environ)
"""


def test_of_two_processes_that_need_a_kernel_one_compiles_it_and_says_so_once(tmp_path):
    (tmp_path / "doubling.py").write_text(KERNELS)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(ROOT)}, "text": True, **pipes}
    both = [subprocess.Popen([sys.executable, "-c", CALL_ON_A_WORD], **options) for _ in range(2)]
    assert [process.stdout.readline() for process in both] == ["ready\n"] * 2
    for process in both:
        print("go", file=process.stdin, flush=True)
    said = sorted(process.communicate() for process in both)
    assert said == [("12 0\n", ""), ("12 1\n", "Compiling the shop model (first run only)\n")]


def test_a_compiled_kernel_that_makes_arrays_loads_without_the_compiler(tmp_path):
    (tmp_path / "doubling.py").write_text(KERNELS)
    call = "import sys, numpy, doubling; print(doubling.quadruple(numpy.arange(3)), 'numba.np.linalg' in sys.modules)"
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(ROOT)}, "text": True}
    said = [subprocess.check_output([sys.executable, "-c", call], **options) for _ in range(2)]
    assert said == ["[0 4 8] True\n", "[0 4 8] False\n"]


def test_work_ahead_is_done_in_other_processes_which_do_not_outlast_the_run(tmp_path, monkeypatch):
    note = tmp_path / "process"
    code = f"import os, time\ndef warm_up():\n    open({str(note)!r}, 'w').write(str(os.getpid()))\n    time.sleep(900)"
    (tmp_path / "endless.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(workers, "cores", lambda: 2)
    with workers.compiling_ahead(["endless"]):
        process = int(wait_for(note.read_text, "the compiler"))
    with pytest.raises(ProcessLookupError):
        os.kill(process, 0)


@pytest.mark.parametrize(
    ("model", "case", "kernel"),
    [
        ("visibility", "integrated", "search.anneal.anneal"),
        ("block", "migros-2m", "search.tabu.walk"),
        ("backroom", "store-g", "search.anneal.anneal"),
        ("racetrack", "flexible-12-24x16", "search.tabu.walk"),
        ("aisles", "kohls", "geometry.field._integrate"),
    ],
)
def test_a_warm_up_compiles_for_the_types_that_real_problems_have(model, case, kernel):
    """Otherwise its work would be thrown away, and nothing would show it."""
    (warm_up,) = (module for module in workers.AHEAD if f".{model}.search." in module)
    import_module(warm_up).warm_up()
    module, _, name = f"aislewise.models.{model}.{kernel}".rpartition(".")
    signatures = getattr(import_module(module), name).signatures
    get_model(model).solve(load_problem(ROOT / "benchmarks" / "cases" / model / f"{case}.toml"), Budget(0.05), 0)
    assert len(signatures) == 1 and getattr(import_module(module), name).signatures == signatures


def test_the_shoppers_warm_up_compiles_their_routes():
    import_module("aislewise.shoppers.warm_up").warm_up()
    assert len(import_module("aislewise.shoppers.trips").walk_again.signatures) == 1


def test_the_visibility_trials_warm_up_compiles_for_the_types_of_real_baskets():
    trial = import_module("aislewise.models.visibility.trial")
    trial.warm_up()
    baskets = Baskets.of(basket_frame([["a", "b"]]), {"letters": ["a", "b"]})
    assert trial._by_period(baskets, np.ones((4, 4)), 1).tolist() == [3]  # in, across and out
    assert len(trial._expected.signatures) == 1


def test_the_worker_that_compiled_ahead_runs_stores_and_shows_no_library_warnings(tmp_path, monkeypatch, capfd):
    """Importing mlxtend carelessly would turn on every deprecation warning."""
    monkeypatch.setattr(workers, "cores", lambda: 2)
    chain = make_chain(tmp_path, stores=["1", "2"])
    runner = Runner(chain.root)
    runner.take_in()
    imports = [module for module in workers.AHEAD if not module.endswith(("warm_up", "trial"))]
    with workers.compiling_ahead(imports) as started:
        outcomes = list(runner.refresh(["1", "2"], started))
        with pytest.raises(RuntimeError, match="after shutdown"):
            started.submit(os.getpid)
    assert sorted((outcome.store, outcome.failure) for outcome in outcomes) == [("1", None), ("2", None)]
    assert "Warning" not in capfd.readouterr().err


def test_stores_get_new_workers_if_one_died_while_compiling_ahead(tmp_path):
    runner = Runner(make_chain(tmp_path, stores=["1", "2"], per_day=1).root)
    runner.take_in()
    with workers.compiling_ahead([]) as started:
        assert isinstance(started.submit(os._exit, 1).exception(), BrokenProcessPool)
        outcomes = list(runner.refresh(["1", "2"], started))
    assert sorted((outcome.store, outcome.failure) for outcome in outcomes) == [("1", None), ("2", None)]


def test_a_worker_has_one_thread_though_its_script_imports_polars_first(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT_WITH_POLARS)
    inherited = {name: value for name, value in os.environ.items() if name not in workers.ONE_THREAD}
    said = subprocess.check_output(
        [sys.executable, "script.py"], cwd=tmp_path, env=inherited | {"PYTHONPATH": str(ROOT)}
    )
    assert said.split() == [b"1", b"False"]
