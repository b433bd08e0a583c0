"""The floors in docs/stores.md are floors."""

import re
import tomllib
from pathlib import Path

from aislewise.documents import anchored
from aislewise.shoppers.walks import walks_of
from tests.floor.floors import floor_of


def test_the_examples_in_the_manual(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "stores.md").read_text(encoding="utf-8")
    (tmp_path / "store-12.csv").write_text(re.findall(r"```csv\n(.*?)```", page, re.S)[0])
    tables = [anchored(tomllib.loads(text), tmp_path)["floor"] for text in re.findall(r"```toml\n(.*?)```", page, re.S)]
    floors = [floor_of(table) for table in tables if "drawing" not in table]
    assert [sum(bool(slot.holds) for slot in floor.slots) for floor in floors] == [5, 10, 2, 6]
    assert all(walks_of(floor).exposure.values.any() for floor in floors)
