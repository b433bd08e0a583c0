import pytest

from aislewise.warehouse import take_in
from tests.chain import copy_of, make_profit_chain
from tests.workbench.client import serving


@pytest.fixture(scope="session")
def taken_in(tmp_path_factory):
    """Stores 1 and 2 share a plan. Store 3 has sales, and no file."""
    workspace = make_profit_chain(tmp_path_factory.mktemp("workbench") / "chain", ("1", "2", "3"))
    workspace.store_file("3").unlink()
    take_in(workspace)
    return workspace


@pytest.fixture
def workspace(taken_in, tmp_path):
    return copy_of(taken_in, tmp_path / "chain")


@pytest.fixture
def client(workspace):
    with serving(workspace) as opened:
        yield opened
