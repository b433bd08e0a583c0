"""A full disk at any write, and damaged files, against a clean run."""

import errno
import os
import random
import re
import shutil

import pytest

from aislewise.errors import InputError
from aislewise.report.store import publish
from aislewise.runs.draft import ProposalDraft
from aislewise.runs.inputs import Night
from aislewise.runs.stages import work_out
from aislewise.runs.status import statuses
from tests.chain import copy_of, latest, outcome, refresh, write_export


def assert_report_is_whole(workspace, store):
    page = workspace.reports / store / "index.html"
    text = page.read_text(encoding="utf-8")
    downloads = re.findall(r'href="([^"]+)" download', text)
    assert text.endswith("</html>") and downloads
    assert all((page.parent / name).is_file() for name in downloads)
    assert {name.split("/")[0] for name in downloads} == set(re.findall(r"proposal (\d{4}-[\w-]+)", text))


@pytest.fixture
def second_night(first_night, tmp_path):
    """A store that has run once and has a new export waiting."""
    workspace = copy_of(first_night, tmp_path / "start")
    write_export(workspace, "new.csv", "1", days=range(45, 50), seed=5)
    return workspace


def test_a_full_disk_at_any_write_leaves_a_whole_report_and_the_next_run_mends_it(second_night, tmp_path, monkeypatch):
    writes, full_at, fsync = [], None, os.fsync

    def flush(descriptor):
        writes.append(descriptor)
        if full_at and len(writes) >= full_at:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    monkeypatch.setattr(os, "fsync", flush)
    clean = copy_of(second_night, tmp_path / "clean")
    refresh(clean)
    last = len(writes)
    for point in {last, last - 1, *random.Random(0).sample(range(1, last), 6)}:
        workspace, full_at = copy_of(second_night, tmp_path / f"full-{point}"), point
        writes.clear()
        with pytest.raises(OSError, match="No space"):
            refresh(workspace)
        assert_report_is_whole(workspace, "1")
        full_at = None
        refresh(workspace)
        assert outcome(workspace) == outcome(clean)
        assert not list(workspace.root.rglob("*.tmp"))


def test_a_damaged_warehouse_file_is_named_and_rebuilt_in_mid_run(second_night):
    refresh(second_night)
    before, part = outcome(second_night), sorted((second_night.warehouse / "lines").rglob("*.parquet"))[0]
    part.write_bytes(part.read_bytes()[:100])
    for table in (second_night.warehouse / "derived").rglob("*.parquet"):
        table.write_bytes(b"PAR1 and no more")
    with ProposalDraft.open(Night(second_night), "1") as draft:
        publish(work_out(draft))
        assert part.name in draft.inputs.repairs[0]
    assert outcome(second_night) == before


def test_the_warehouse_can_be_deleted_and_the_proposals_stay(second_night):
    refresh(second_night)
    before = outcome(second_night)
    shutil.rmtree(second_night.warehouse)
    assert refresh(second_night) == []
    assert outcome(second_night) == before


def test_a_proposal_of_a_newer_format_is_refused_untouched(second_night):
    path = second_night.proposals / "1" / "latest.json"
    path.write_text(newer := latest(second_night, "1").model_copy(update={"format": 2}).model_dump_json())
    with pytest.raises(InputError, match=r"latest\.json: has format 2.*Upgrade"):
        refresh(second_night)
    assert path.read_text() == newer
    assert statuses(second_night)[0].state == "failed"
