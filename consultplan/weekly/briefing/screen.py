"""The briefing on one screen of a terminal."""

from collections.abc import Sequence

from consultplan.exhibits import Exhibit, Facts, Histogram, Story
from consultplan.notes import Confidential
from consultplan.weekly.briefing.content import Briefing
from consultplan.weekly.briefing.opening import KeyFigure

_DECISIONS_SHOWN, _CHANGES_SHOWN, _MONTHS_SHOWN = 3, 4, 12


def exhibits(briefing: Briefing) -> list[Exhibit]:
    """The figures, a picture, what to decide, and what changed. The page has the rest."""
    shown: list[Exhibit] = []
    if briefing.what_ifs:
        shown.append(Story("What if" if briefing.is_trial else "Supposing", briefing.what_ifs))
    shown.append(Facts(briefing.horizon, _aligned(briefing.figures)))
    if months := list(briefing.revenue.items())[:_MONTHS_SHOWN]:
        names, means = zip(*months, strict=True)
        rounded = [float(f"{mean:.3g}") for mean in means]
        shown.append(Histogram("Expected revenue", names, {"Revenue": rounded}))
    decisions = [f"{item.finding}\n{item.action}" for item in briefing.decisions]
    shown.append(Story("To decide", _cut(decisions, _DECISIONS_SHOWN)))
    if briefing.since:
        changes = _cut(list(briefing.changes), _CHANGES_SHOWN) or ["Nothing of note."]
        title = "Against the agreed plan" if briefing.is_trial else f"Since {briefing.since}"
        shown.append(Story(title, changes))
    return shown


def _aligned(figures: Sequence[KeyFigure]) -> list[tuple[str, str]]:
    width = max((len(figure.value) for figure in figures), default=0)
    texts = [f"{figure.value:>{width}}  {figure.remark}" for figure in figures]
    pairs = zip(figures, texts, strict=True)
    return [(item.label, Confidential(text) if item.is_cost else text) for item, text in pairs]


def _cut(lines: list[str], most: int) -> list[str]:
    more = len(lines) - most
    return lines[:most] + [f"And {more} more, in the briefing."] * (more > 0)
