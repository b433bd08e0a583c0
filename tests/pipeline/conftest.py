import pytest

from tests.pipeline.deployments import instance_in


@pytest.fixture
def instance(tmp_path):
    with instance_in(tmp_path / "deployment") as opened:
        yield opened
