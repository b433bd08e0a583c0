"""Kills, full disks, damage and company: the next intake ends where a clean one does."""

import errno
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from aislewise.errors import InputError
from aislewise.warehouse import DamagedWarehouse, audit, check_format, storage, store_baskets, take_in
from aislewise.warehouse.manifest import read_manifest, snapshot, write_manifest

BEFORE, AFTER = {"A": 1, "B": 2}, {"A": 12, "B": 2}
KILLED_AT_A_WRITE = """
import itertools, os, sys
from aislewise.warehouse import take_in
from aislewise.workspace import Workspace

writes = itertools.count(1)
os.fsync = lambda file: next(writes) == int(sys.argv[2]) and os.kill(os.getpid(), 9)
take_in(Workspace.open(sys.argv[1]))
"""


@pytest.fixture
def shop(shop):
    """With one export held, and a second waiting that overrides one of its receipts."""
    shop.deliver("1.csv", "A,2025-01-01,1,tea,1", "B,2025-01-01,1,tea,2")
    shop.take_in()
    shop.deliver("2.csv", "A,2025-01-01,1,tea,4", "A,2025-02-01,1,jam,8")
    return shop


def files(shop):
    return sorted(path for path in shop.ws.warehouse.rglob("*.*") if path.is_file())


@pytest.mark.parametrize(("write", "held"), [(1, BEFORE), (10, BEFORE), (11, AFTER)])
def test_a_kill_leaves_the_earlier_state_or_the_later(shop, write, held):
    killed = subprocess.run([sys.executable, "-c", KILLED_AT_A_WRITE, shop.root, str(write)], check=False)
    assert killed.returncode != 0
    assert shop.sales() == held
    assert (shop.take_in().lines_read, shop.sales(), len(files(shop))) == (4, AFTER, 11)
    assert len(json.loads((shop.root / "deliveries.json").read_text())) == 2


def test_a_full_disk_fails_the_run_and_quarantines_nothing(shop, monkeypatch):
    def fsync(file):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    before = files(shop)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        for writes in range(10):
            room = iter(range(writes))
            with pytest.raises(OSError, match="No space"):
                take_in(shop.ws)
            assert (files(shop), shop.sales()) == (before, BEFORE)
    assert (shop.take_in().quarantined, shop.sales()) == ([], AFTER)


def test_two_intakes_at_once_read_a_file_once(shop):
    with ThreadPoolExecutor(2) as pool:
        reports = list(pool.map(take_in, [shop.ws, shop.ws]))
    assert sorted(report.files_read for report in reports) == [[], ["2.csv"]]
    assert shop.sales() == AFTER


def test_a_reader_outlives_a_commit(shop):
    def read(manifest):
        take_in(shop.ws)
        return json.loads(storage.get(shop.ws.warehouse, manifest.exports))

    assert list(snapshot(shop.ws, read)["files"]) == ["1.csv", "2.csv"]


@pytest.mark.parametrize("harm", [os.remove, lambda path: path.write_bytes(path.read_bytes()[::-1])])
def test_every_damaged_file_is_named_and_rebuilt(shop, harm):
    clean, baskets = shop.take_in(), shop.baskets()
    for i in range(len(files(shop))):
        path = files(shop)[i]
        harm(path)
        report = shop.take_in()
        assert report.repaired == [path.relative_to(shop.ws.warehouse).as_posix()]
        assert (report.set_aside, report.notes, shop.baskets()) == (clean.set_aside, [], baskets)


def test_damage_that_leaves_no_trace_is_found_by_the_reader(shop):
    shop.take_in()
    part = next(shop.ws.warehouse.glob("lines/B/*"))
    part.write_bytes(part.read_bytes()[::-1])
    os.utime(shop.ws.warehouse / storage.CHECKED, (2**32, 2**32))
    assert part.name in audit(shop.ws).problems[0]
    with pytest.raises(DamagedWarehouse, match=part.name):
        store_baskets(shop.ws, "B")
    assert shop.take_in().repaired
    assert store_baskets(shop.ws, "B").lines == 1


def test_lines_that_cannot_be_rebuilt_are_counted_until_their_file_returns(shop):
    shop.take_in()
    away = (shop.ws.inbox / "1.csv").rename(shop.root / "1.csv")
    shutil.rmtree(shop.ws.warehouse / "lines" / "B")
    assert (shop.take_in().set_aside["lost with a damaged warehouse file"], shop.sales()) == (1, {"A": 12})
    away.rename(shop.ws.inbox / "1.csv")
    assert (shop.take_in().notes, shop.sales()) == ([], AFTER)


def test_the_audit_notices_a_miscount(shop):
    manifest = read_manifest(shop.ws)
    write_manifest(shop.ws, manifest.model_copy(update={"lines_read": 3}))
    assert audit(shop.ws).problems == ["3 lines were read, but 2 are kept and 0 set aside."]


def test_a_newer_format_is_refused_untouched(shop):
    (shop.ws.warehouse / "manifest.json").write_text('{"format": 2}')
    before = {path: path.read_bytes() for path in files(shop)}
    for use in (take_in, check_format):
        with pytest.raises(InputError, match=r"format 2.*Upgrade"):
            use(shop.ws)
    assert {path: path.read_bytes() for path in files(shop)} == before
