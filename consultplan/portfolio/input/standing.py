"""How each project stands: out of the running, owed to a client, or the portfolio's to choose."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.plans.chaining import positions
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.projects import Projects
from consultplan.intake.instance import Instance
from consultplan.portfolio.settings import Settings
from consultplan.wording import some


@dataclass(frozen=True)
class Standing:
    """By project."""

    out: np.ndarray
    """Why it is no candidate; blank if it is one."""
    mandatory: np.ndarray
    signed: np.ndarray
    """Mandatory, and kept with a warning where it does not fit."""
    win: np.ndarray
    pencilled: np.ndarray
    """Its bookings do not hold the firm to it, so their hours are free until it is chosen."""


def read_standing(
    instance: Instance, settings: Settings, projects: Projects, booked: np.ndarray
) -> Standing:
    """From status, chance, `mandatory`, the projects that are `booked`, `--win` and `--lose`."""
    table, everyone = projects.terms.rows, np.arange(len(projects))
    calendar = Calendar.of(instance)
    won = np.isin(everyone, positions(settings.win, projects.names))
    lost = np.isin(everyone, positions(settings.lose, projects.names))
    booked = np.isin(everyone, booked)
    in_view = projects.earliest < calendar.periods
    out = np.select(
        [lost, projects.lost, projects.done],
        ["--lose took it out", "it is a lost deal", "it is done"],
        "",
    )
    signed = projects.committed & ~won & in_view
    # Where format 1 names no signed work, it keeps its exit code for bookings that do not fit.
    lenient = instance.format > 1 or bool(signed.any())
    pencilled = projects.open & lenient
    # Format 1 takes a window that has opened as a start, even where a link would hold it back.
    begun = projects.begun | ((projects.earliest < 0) & ~projects.unsigned & ~booked)
    held = won | begun | (booked & ~pencilled)
    if instance.format > 1:
        dated = projects.signed & table.filled("start") & ~table.filled("mandatory")
        signed = (signed | dated | won) & in_view
    moved_on = begun & ((projects.latest >= 0) | (calendar.rolled != 0))
    signed |= moved_on | (held & ~won & lenient)
    live = out == ""
    mandatory = (held | signed | (table["mandatory"] == 1)) & live
    win = np.where(projects.open & live, _chances(instance, projects), 1.0)
    return Standing(out, mandatory, signed & live, win, pencilled | ~live)


def _chances(instance: Instance, projects: Projects) -> np.ndarray:
    """Format 1 has users put the risk of losing a deal in `p_fail`, and it must count only once."""
    if instance.format > 1:
        return projects.win_probability
    stands_in = projects.open & projects.terms.rows.filled("p_fail")
    if stands_in.any():
        names = some(projects.names[j] for j in np.flatnonzero(stands_in))
        instance.note(f"`p_fail` stands in for `win_probability` on {names}; format 2 counts both")
    return np.where(stands_in, 1.0, projects.win_probability)
