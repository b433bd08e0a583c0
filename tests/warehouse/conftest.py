import os

import pytest

from aislewise.warehouse import audit, holdings, store_baskets, take_in
from aislewise.workspace import Workspace

HEADER = "store,date,receipt,product,amount\n"


class Shop:
    """A workspace whose files arrive a minute apart, long ago."""

    def __init__(self, root):
        self.root, self.clock = root, 1_700_000_000
        (root / "inbox").mkdir(parents=True)
        self.configure("")

    @property
    def ws(self):
        return Workspace.open(self.root)

    def configure(self, text):
        (self.root / "aislewise.toml").write_text(f"[intake]\nquiet_seconds = 0\n{text}\n")

    def deliver(self, name, *rows, content=None):
        path = self.root / "inbox" / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes((HEADER + "".join(f"{row}\n" for row in rows)).encode() if content is None else content)
        self.clock += 60
        os.utime(path, (self.clock, self.clock))
        return path

    def take_in(self):
        report = take_in(self.ws)
        assert report.lines_read == report.lines_kept + sum(report.set_aside.values())
        assert audit(self.ws).problems == []
        return report

    def sales(self):
        return {store: held.sales for store, held in holdings(self.ws).stores.items()}

    def baskets(self):
        found = []
        for store in holdings(self.ws).stores:
            frame = store_baskets(self.ws, store).frame.select("day", "receipt", "subcategory", "units", "sales")
            parts = frame.partition_by("day", "receipt", as_dict=True, include_key=False)
            found += [(store, day, sorted(part.rows())) for (day, _), part in parts.items()]
        return sorted(found)


@pytest.fixture
def shop(tmp_path):
    return Shop(tmp_path / "it's [a] *shop*")
