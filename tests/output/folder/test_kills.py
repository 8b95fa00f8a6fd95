"""A save is killed, or fails, at each of its steps, on each kind of system."""

import errno
import os
import shutil
from contextlib import contextmanager, suppress
from itertools import count

import pytest

from consultplan.errors import OutputError
from consultplan.output.folder import publish, publishing, stand_in, with_summary
from consultplan.output.plans import holds_plan, open_plan

SUMMARY = {"format": 1, "command": "test"}
MINE = {"notes.txt": b"mine", "calendars/party.ics": b"mine too"}


class Killed(BaseException):
    pass


def save(folder, week):
    """In week 2 Ben has left, and the forecast has given way to the deals."""
    table = {"a.csv": f"week\n{week}\n".encode()}
    files = {
        **with_summary(table, SUMMARY, "teams"),
        **with_summary(table, SUMMARY, "forecast" if week == 1 else "deals"),
        f"calendars/{'Ben' if week == 1 else 'Ana'}.ics": b"week %d" % week,
        "record.csv": b"week %d" % week,
    }
    return publish(folder, files, SUMMARY)


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def no_links(*_):
    raise OSError(errno.ENOTSUP, "no hard links")


@pytest.fixture(params=["exchange", "renames", "in view"])
def system(request, monkeypatch, tmp_path_factory):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    if request.param == "exchange":
        if not stand_in.exchange(tmp_path_factory.mktemp("a"), tmp_path_factory.mktemp("b")):
            pytest.skip("this system cannot exchange two folders")
    elif request.param == "renames":
        monkeypatch.setattr(stand_in, "exchange", lambda *_: False)
    else:
        monkeypatch.setattr(os, "link", no_links)
    return request.param


@pytest.fixture
def weeks(tmp_path, system):
    """Last week's folder, with the user's files and an edit; its contents; and this week's."""
    last = tmp_path / "last"
    save(last, 1)
    for name, data in {**MINE, "record.csv": b"edited"}.items():
        (last / name).write_bytes(data)
    save(shutil.copytree(last, tmp_path / "this"), 2)
    return last, tree(last), tree(tmp_path / "this")


@contextmanager
def stopping(step, error):
    """Raises in place of the given change of a name. Yields a list that is empty if none was."""
    steps, stopped = count(), []

    def counted(real):
        def call(*arguments, **options):
            is_probe = len(arguments) == 2 and arguments[0] == arguments[1]
            if not is_probe and next(steps) == step:
                stopped.append(step)
                raise error
            return real(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for owner, name in (
            (os, "replace"),
            (os, "fsync"),
            (stand_in, "exchange"),
            (shutil, "rmtree"),
        ):
            patch.setattr(owner, name, counted(getattr(owner, name)))
        yield stopped


def killed_saves(last, stride=1):
    for step in count(0, stride):
        folder = shutil.copytree(last, last.parent / str(step) / "plan")
        with stopping(step, Killed) as stopped, suppress(Killed):
            save(folder, 2)
        if not stopped:
            assert step > 20
            return
        yield folder


def test_a_new_week_drops_what_is_ours_and_keeps_what_is_not(weeks):
    last, _, this = weeks
    assert MINE.items() <= this.items()
    assert this["record.csv.1.bak"] == b"edited"
    assert sorted(os.listdir(last.with_name("this") / "calendars")) == ["Ana.ics", "party.ics"]
    assert not (last.with_name("this") / "forecast").exists()
    assert sorted(os.listdir(last.parent)) == ["last", "this"]


def test_a_kill_at_any_step_leaves_one_week_whole(system, weeks):
    last, old, new = weeks
    gaps = 0
    for folder in killed_saves(last):
        seen = tree(folder)
        if seen not in (old, new):
            gaps += 1
            assert "summary.json" not in seen
            assert system != "renames" or not folder.exists()
            assert len({data for data in seen.values() if data.startswith(b"week\n")}) <= 1
        week = 2 if seen == new else 1
        assert open_plan(folder / "teams").texts["a"] == f"week\n{week}\n"
        assert holds_plan(folder)
        assert tree(folder) == (new if week == 2 else old)
        assert os.listdir(folder.parent) == ["plan"]
    assert gaps == {"exchange": 0, "renames": 2}.get(system, gaps)


def test_what_the_user_saves_after_a_kill_outlives_a_recovery_that_is_killed_too(weeks):
    for folder in killed_saves(weeks[0], stride=3):
        (folder / "teams").mkdir(parents=True, exist_ok=True)
        (folder / "teams" / "a.csv").write_bytes(b"typed since")
        with stopping(2, Killed), suppress(Killed):
            publishing.settle(folder)
        save(folder, 3)
        assert {b"typed since", b"edited", *MINE.values()} <= set(tree(folder).values())
        assert open_plan(folder / "teams").texts["a"] == "week\n3\n"


def test_a_failure_at_any_step_changes_nothing_then_or_later(weeks):
    last, old, new = weeks
    for step in count():
        folder = shutil.copytree(last, last.parent / str(step) / "plan")
        expected = old
        with stopping(step, OSError(errno.EIO, "I/O error")) as stopped, suppress(OutputError):
            save(folder, 2)
            expected = new
        assert tree(folder) == expected
        publishing.settle(folder)
        assert tree(folder) == expected
        if not stopped:
            break


def test_a_file_saved_during_the_hand_over_is_kept(weeks, monkeypatch):
    last, real = weeks[0], os.replace

    def replace(source, target):
        if "new" in source.parts and source.name == "record.csv":
            (last / "late.txt").write_bytes(b"just in time")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    save(last, 2)
    assert (last / "late.txt").read_bytes() == b"just in time"


def test_it_stays_the_same_folder(weeks):
    before = weeks[0].stat()
    save(weeks[0], 2)
    assert os.path.samestat(before, weeks[0].stat())
