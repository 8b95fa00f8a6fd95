"""What changed since the last plan, in sentences."""

from collections.abc import Iterator

from consultplan.weekly.briefing.words import DateWords, about, whole
from consultplan.weekly.record.digest import Digest, ProjectDigest
from consultplan.wording import some

_NOTABLE_REVENUE = 0.005
"""A smaller change in revenue is within the noise of the simulation."""
_NEWS = {
    ("open", "signed"): "Won",
    ("lost", "signed"): "Won",
    ("open", "lost"): "Lost",
    ("signed", "lost"): "Cancelled",
    ("signed", "done"): "Finished",
    ("", "signed"): "New work",
    ("", "open"): "New in the pipeline",
    ("lost", "open"): "Back in the pipeline",
    ("signed", "open"): "Back in the pipeline",
    ("signed", ""): "Out of the plan",
    ("open", ""): "Out of the plan",
}
_ABSENT = ProjectDigest("")


def changes_between(old: Digest, new: Digest, words: DateWords) -> list[str]:
    """News of projects first, then of people, then of money. Time passing is no news."""
    return [
        *_statuses(old, new),
        *_dates(old, new, words),
        *_risks(old, new),
        *_people(old, new),
        *_teams(old, new),
        *_totals(old, new, words),
    ]


def _statuses(old: Digest, new: Digest) -> Iterator[str]:
    news: dict[str, list[str]] = {heading: [] for heading in _NEWS.values()}
    for name in {**old.projects, **new.projects}:
        step = old.projects.get(name, _ABSENT).status, new.projects.get(name, _ABSENT).status
        if step in _NEWS:
            news[_NEWS[step]].append(name)
    yield from (f"{heading}: {some(names, 6)}." for heading, names in news.items() if names)


def _signed(old: Digest, new: Digest) -> Iterator[tuple[str, ProjectDigest, ProjectDigest]]:
    for name, now in new.projects.items():
        if now.status == "signed" and name in old.projects:
            yield name, old.projects[name], now


def _dates(old: Digest, new: Digest, words: DateWords) -> Iterator[str]:
    for name, was, now in _signed(old, new):
        dates = ("starts", was.start, now.start), ("should end", was.finish, now.finish)
        # A deal's finish was that of a team it never had, so only its start compares.
        dates_told = dates if was.status == "signed" else dates[:1]
        for verb, before, after in dates_told:
            if before is None or after is None or before == after or after < new.period:
                continue
            shift, way = words.periods(abs(after - before)), "later" if after > before else "sooner"
            yield f"{name} {verb} {shift} {way}, {words.during(after - new.period)}."
            break


def _risks(old: Digest, new: Digest) -> Iterator[str]:
    # A plan whose forecast ran out of time knows of no risks, which is no news.
    pairs = list(_signed(old, new)) if old.revenue and new.revenue else []
    if worse := [name for name, was, now in pairs if now.at_risk and not was.at_risk]:
        yield f"Newly at risk: {some(worse)}."
    if better := [name for name, was, now in pairs if was.at_risk and not now.at_risk]:
        yield f"Out of danger: {some(better)}."


def _people(old: Digest, new: Digest) -> Iterator[str]:
    if joined := [name for name in new.people if name not in old.people]:
        yield f"New on the staff: {some(joined)}."
    if left := [name for name in old.people if name not in new.people]:
        yield f"Gone from the staff: {some(left)}."


def _teams(old: Digest, new: Digest) -> Iterator[str]:
    for name, was, now in _signed(old, new):
        # Whoever had done their part before this plan begins has not been taken off.
        due = [p for p, until in zip(was.team, was.until, strict=True) if until >= new.period]
        on = [person for person in now.team if person not in was.team]
        off = [person for person in due if person not in now.team]
        moves = [f"{some(on)} {'joins' if len(on) == 1 else 'join'}"] * bool(on)
        moves += [f"{some(off)} {'comes' if len(off) == 1 else 'come'} off"] * bool(off)
        if moves:
            yield f"{name}: {'; '.join(moves)}."


def _totals(old: Digest, new: Digest, words: DateWords) -> Iterator[str]:
    if abs(new.shortfall_hours - old.shortfall_hours) >= 4:
        before, after = whole(old.shortfall_hours), whole(new.shortfall_hours)
        yield f"Hours that nobody covers went from {before} to {after}."
    first = max(old.period, new.period)
    end = min(old.period + len(old.revenue), new.period + len(new.revenue))
    was, now = (sum(d.revenue[first - d.period : max(end - d.period, 0)]) for d in (old, new))
    if end > first and abs(now - was) > _NOTABLE_REVENUE * max(was, now):
        yield (
            f"Revenue expected {words.span(first - new.period, end - 1 - new.period)} is "
            f"{'up' if now > was else 'down'} by {about(abs(now - was))}, to {about(now)}."
        )
