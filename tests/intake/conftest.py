import pytest

from aislewise.documents import validate
from aislewise.intake.log import Log
from aislewise.settings import Settings
from aislewise.tables import source


@pytest.fixture
def read(tmp_path):
    def read(content, **settings):
        (tmp_path / "log.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return Log.read(tmp_path / "log.csv", validate(Settings, settings))

    return read


@pytest.fixture(params=["whole", "in blocks"])
def blocks(request, monkeypatch):
    """Blocks after the first go through another parser."""
    if request.param == "in blocks":
        monkeypatch.setattr(source, "FIRST_CHUNK", 64)
        monkeypatch.setattr(source, "CHUNK", 700)
