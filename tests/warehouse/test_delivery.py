"""However exports arrive, each receipt counts once."""

import os
import random
import shutil
import sys
from datetime import date

import pytest

from aislewise.warehouse import holdings, intake_state, staging
from tests.intake.exports import FORMS, random_receipts, true_baskets
from tests.warehouse.conftest import HEADER


@pytest.mark.parametrize("seed", range(6))
def test_any_forms_pieces_overlaps_and_order_give_the_same_baskets(shop, seed, monkeypatch):
    monkeypatch.setattr(staging, "MEMORY_LINES", 30)
    rng, receipts = random.Random(seed), random_receipts(seed)
    cuts = [0, *sorted(rng.sample(range(1, len(receipts)), 3)), len(receipts)]
    pieces = [receipts[max(0, cuts[i] - rng.randint(0, 8)) : cuts[i + 1]] for i in range(4)]
    rng.shuffle(pieces)
    for i, piece in enumerate(pieces):
        lines = [line for receipt in piece for line in receipt]
        shop.deliver(f"{rng.choice(['', 'more/'])}{i}.dat", content=rng.choice(FORMS)(rng.sample(lines, len(lines))))
        if rng.random() < 0.4:
            shop.take_in()
    report = shop.take_in()
    assert (report.quarantined, report.conflicts) == ([], [])
    assert shop.baskets() == true_baskets(receipts)


def test_the_later_export_wins_also_after_a_rebuild(shop):
    first = shop.deliver("b.csv", "A,2025-01-01,1,tea,1", "A,2025-01-01,1,jam,2", "A,2025-01-01,2,tea,4")
    shop.take_in()
    shop.deliver("a.csv", "A,2025-01-01,1,tea,8", "A,2025-01-01,2,tea,4")
    report = shop.take_in()
    assert report.set_aside == {"replaced by a later export": 2, "duplicate": 1}
    assert report.conflicts == [("a.csv", "b.csv", 1, "1 on 2025-01-01 in store A")]
    shop.deliver("z.csv", content=first.read_bytes())
    assert shop.take_in() == intake_state(shop.ws)
    assert (intake_state(shop.ws).lines_read, shop.sales()) == (5, {"A": 12})
    shutil.rmtree(shop.ws.warehouse)
    os.utime(first)
    assert shop.take_in().conflicts == report.conflicts
    assert shop.sales() == {"A": 12}


def test_a_corrected_file_replaces_its_earlier_self(shop):
    shop.deliver("week.csv", "A,2025-01-01,1,tea,1")
    shop.deliver("day.csv", "A,2025-01-01,1,tea,2", "A,2025-01-01,2,tea,4", "B,2025-02-01,1,tea,8")
    shop.take_in()
    shop.deliver("day.csv", "A,2025-01-01,2,tea,16")
    report = shop.take_in()
    assert (report.files_read, report.conflicts, shop.sales()) == (["day.csv"], [], {"A": 17})
    assert "no longer count" in report.notes[0]


def test_a_fingerprint_follows_the_lines_in_its_window(shop):
    def prints():
        held = holdings(shop.ws)
        return [held.fingerprint(store, date(2025, 1, 10), date(2025, 2, 5)) for store in "AB"]

    shop.deliver("1.csv", "A,2025-02-01,1,tea,1", "B,2025-02-01,1,tea,1")
    shop.take_in()
    before = prints()
    shop.deliver("2.csv", "B,2025-02-01,1,TEA,1.0", "A,2025-01-09,1,tea,1", "A,2025-02-06,1,tea,1")
    shop.take_in()
    assert prints() == before
    shop.deliver("late.csv", "A,2025-01-10,1,tea,1")
    shop.take_in()
    assert [a == b for a, b in zip(prints(), before, strict=True)] == [False, True]
    assert holdings(shop.ws).days("A", date(2025, 1, 10), date(2025, 2, 5)) == (date(2025, 1, 10), date(2025, 2, 1))


def test_a_bad_file_is_quarantined_and_the_others_go_on(shop):
    bad = shop.deliver("bad.csv", "A,2025-01-01,1,tea,1", "A,01/02/2025,2,tea,2")
    shop.deliver("good.csv", "B,2025-01-01,1,tea,4")
    shop.deliver("empty.csv", content=b"")
    content = bad.read_bytes()
    ((file, message),) = shop.take_in().quarantined
    assert (file, shop.sales(), bad.read_bytes()) == ("bad.csv", {"B": 4}, content)
    assert message.startswith("bad.csv, line 3")
    shop.configure('[formats]\ndate_order = "dmy"')
    assert (shop.take_in().quarantined, shop.sales()) == ([], {"A": 3, "B": 4})
    shop.deliver("good.csv", "B,2025-01-01,1,tea,four")
    assert "still count" in shop.take_in().quarantined[0].message
    assert shop.sales() == {"A": 3, "B": 4}


def test_a_file_cut_short_waits(shop):
    shop.deliver("1.csv", "A,2025-01-01,1,tea,1")
    shop.take_in()
    path, whole = shop.ws.inbox / "2.csv", HEADER + "A,2025-01-02,1,tea,12.50\n"
    (shop.ws.inbox / "3.csv.part").write_text(whole)
    for cut in (-3, -12):
        path.write_text(whole[:cut])
        assert (shop.take_in().waiting, shop.sales()) == (["2.csv", "3.csv.part"], {"A": 1})
    path.write_text(whole)
    assert (shop.take_in().files_read, shop.sales()) == (["2.csv"], {"A": 13.5})
    path.write_text(HEADER + "A,yesterday,1,tea,1\nA,2025-01-02,1,tea,1")
    assert [file for file, _ in shop.take_in().quarantined] == ["2.csv"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who has a file open")
def test_a_file_that_is_open_for_writing_waits(shop):
    with shop.deliver("1.csv", "A,2025-01-01,1,tea,1").open("a"):
        assert shop.take_in().waiting == ["1.csv"]
    assert shop.take_in().files_read == ["1.csv"]


def test_removed_files_are_kept_unless_the_settings_drop_them(shop):
    old = shop.deliver("old.csv", "A,2025-01-01,1,tea,1")
    moved = shop.deliver("new.csv", "A,2025-01-02,1,tea,2")
    shop.take_in()
    old.unlink()
    moved.rename(moved.with_name("renamed.csv"))
    report = shop.take_in()
    assert (report.files_read, shop.sales()) == ([], {"A": 3})
    assert [note.startswith("'old.csv': No longer in the inbox") for note in report.notes] == [True]
    shop.configure('removed_files = "drop"')
    assert (shop.take_in().notes, shop.sales()) == ([], {"A": 2})


def test_a_rebuild_names_the_files_that_it_lacks(shop):
    old = shop.deliver("old.csv", "A,2025-01-01,1,tea,1")
    shop.take_in()
    old.unlink()
    shutil.rmtree(shop.ws.warehouse)
    assert "'old.csv': Taken in before" in shop.take_in().notes[0]
