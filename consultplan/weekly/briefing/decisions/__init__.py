"""What needs a decision, ranked by the money at stake and by how soon it bites."""

from consultplan.weekly.answers import Answers
from consultplan.weekly.briefing.decisions import deals, people, projects
from consultplan.weekly.briefing.decisions.decision import Decision, Situation

__all__ = ["Decision", "rank_decisions"]
_FINDERS = (
    *(people.uncovered, projects.at_risk, deals.crowded, projects.put_off),
    *(people.hires, people.idle, deals.unsized),
)


def rank_decisions(answers: Answers) -> list[Decision]:
    """A matter a month away counts half as much as one today.

    So does the second of its kind, and so on, lest one kind fill the meeting.
    """
    if not answers.firm:
        return []
    now, scored = Situation(answers, answers.firm), []

    def urgency(item: Decision) -> float:
        return item.stake / (1 + max(item.period, 0) / now.words.soon)

    for finder in _FINDERS:
        found = sorted(finder(now), key=urgency, reverse=True)
        scored += [(urgency(item) / place, item) for place, item in enumerate(found, 1)]
    return [item for _, item in sorted(scored, key=lambda pair: -pair[0])]
