import errno
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from consultplan.errors import OutputError
from consultplan.output.folder import publish
from consultplan.output.plans import open_plan
from tests.helpers import refusal


def write(folder, version, names=("a", "b"), inputs=()):
    files = {f"{name}.csv": f"v\n{version}\n".encode() for name in names}
    return publish(folder, files, {"format": 1, "command": "test", "version": version}, inputs)


def versions(folder):
    plan = open_plan(folder)
    return {plan.summary["version"], *(int(text.split()[1]) for text in plan.texts.values())}


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


def test_our_stale_files_go_and_other_peoples_stay(tmp_path):
    write(tmp_path, 1)
    (tmp_path / "notes.csv").write_text("mine")
    write(tmp_path, 2, names=("a",))
    assert listing(tmp_path) == ["a.csv", "notes.csv", "summary.json"]


def test_an_edited_file_is_detected_and_kept(tmp_path):
    write(tmp_path, 1)
    (tmp_path / "a.csv").write_text("edited")
    assert "a.csv: does not match its checksum" in refusal(open_plan, tmp_path)
    assert "a.csv.1.bak" in write(tmp_path, 2).notes[0]
    assert (tmp_path / "a.csv.1.bak").read_text("utf-8") == "edited"


def test_an_input_is_never_overwritten(tmp_path):
    (tmp_path / "a.csv").write_text("input")
    with pytest.raises(OutputError, match="is an input"):
        write(tmp_path, 1, inputs=[str(tmp_path / "a.csv")])
    assert listing(tmp_path) == ["a.csv"]


def test_a_full_disk_leaves_the_last_plan_whole(tmp_path, monkeypatch):
    write(tmp_path, 1)

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OutputError, match="No space left"):
        write(tmp_path, 2)
    assert listing(tmp_path) == ["a.csv", "b.csv", "summary.json"]
    assert versions(tmp_path) == {1}


def test_runs_on_one_folder_never_mix(tmp_path):
    def write_then_read(version):
        write(tmp_path, version)
        return versions(tmp_path)

    with ThreadPoolExecutor(4) as pool:
        assert {len(seen) for seen in pool.map(write_then_read, range(24))} == {1}
