"""What Windows, macOS and network shares do to a save, simulated where need be."""

import errno
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from consultplan.errors import OutputError
from consultplan.output.folder import check_writable, checks, lock, portable_names, publish
from consultplan.output.folder.names import is_portable
from consultplan.output.plans import open_plan
from tests.output.folder.test_kills import SUMMARY, tree


def save(folder, week):
    files = {"a.csv": b"week\n%d\n" % week, "plan.xlsx": b"%d" % week}
    return publish(folder, files, {**SUMMARY, "week": week})


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.setattr(checks, "_PAUSES", ())
    return save(tmp_path / "plan", 1).folder


def hold_workbook(monkeypatch, from_the_start=True):
    real = os.replace

    def replace(source, target):
        if source.name == "plan.xlsx" and (from_the_start or source != target):
            raise PermissionError(errno.EACCES, "used by another process")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)


def test_an_open_workbook_is_named_before_anything_changes(plan, monkeypatch):
    before = tree(plan.parent)
    with (plan / "plan.xlsx").open("rb"), monkeypatch.context() as patch:
        if sys.platform != "win32":
            hold_workbook(patch)
        for attempt in (check_writable, lambda folder: save(folder, 2)):
            with pytest.raises(OutputError, match=r"plan\.xlsx is open in another program"):
                attempt(plan)
    assert open_plan(plan).summary["week"] == 1
    assert tree(plan.parent) == before


@pytest.mark.parametrize("in_view", [False, True])
def test_one_opened_at_the_last_moment_is_named_and_the_plan_never_comes(plan, in_view):
    before = tree(plan.parent)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(plan if in_view else plan.parent)
        hold_workbook(patch, from_the_start=False)
        with pytest.raises(OutputError, match=r"plan\.xlsx"):
            save(plan, 2)
    assert open_plan(plan).summary["week"] == 1
    assert tree(plan.parent) == before


def forbid_writing(monkeypatch, folder):
    real, tries = os.open, []

    def guarded(path, flags, *rest, **options):
        if flags & os.O_CREAT and Path(path).parent == folder:
            tries.append(path)
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(path, flags, *rest, **options)

    monkeypatch.setattr(os, "open", guarded)
    return tries


def test_an_unwritable_folder_fails_at_the_first_try_and_can_still_be_read(plan, monkeypatch):
    tries = forbid_writing(monkeypatch, plan)
    for attempt in (check_writable, lambda folder: save(folder, 2)):
        with pytest.raises(OutputError, match="Access is denied"):
            attempt(plan)
    assert (len(tries), open_plan(plan).summary["week"]) == (2, 1)


def test_the_folder_above_need_not_be_writable(plan, monkeypatch):
    forbid_writing(monkeypatch, plan.parent)
    save(plan, 2)
    assert open_plan(plan).summary["week"] == 2
    assert sorted(os.listdir(plan)) == ["a.csv", "plan.xlsx", "summary.json"]


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_runs_take_turns_on_a_share_without_flock(plan, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    with ThreadPoolExecutor(3) as pool:
        assert [saved.notes for saved in pool.map(save, [plan] * 3, range(3))] == [[]] * 3
    assert os.listdir(plan.parent) == ["plan"]
    test_a_lock_that_is_never_given_up_is_named(plan, monkeypatch)


def test_a_lock_that_is_never_given_up_is_named(plan, monkeypatch):
    monkeypatch.setattr(lock, "PATIENCE_SECONDS", 0)
    with lock.locked(plan.resolve()), ThreadPoolExecutor(1) as pool:
        assert "another run is saving" in str(pool.submit(save, plan, 9).exception())


def test_every_person_gets_a_file_name_that_all_systems_take():
    people = [
        "Ana",
        "ANA",
        "Con",
        "aux.b",
        "a/b",
        "a:b",
        "a_b",
        "..",
        "Zoë",
        "Zoe\u0308",
        "é" * 300,
    ]
    names = portable_names(people, ".ics")
    assert len({name.casefold() for name in names.values()}) == len(people)
    assert all(is_portable(name) and "/" not in name for name in names.values())
    assert (names["Con"], names["a_b"], names["a/b"]) == ("_Con.ics", "a_b.ics", "a_b-2.ics")


@pytest.mark.parametrize("name", ["../a.csv", "/a.csv", "c:a.csv", "NUL.ics", "SUMMARY.json"])
def test_a_name_that_some_system_would_mistake_is_refused(tmp_path, name):
    with pytest.raises(ValueError, match="every system"):
        publish(tmp_path / "plan", {name: b""}, SUMMARY)
