"""What needs a decision, ranked by the money at stake and by how soon it bites."""

from consultplan.weekly.answers import Answers
from consultplan.weekly.briefing.decisions import deals, people, projects
from consultplan.weekly.briefing.decisions.decision import Decision, Situation

__all__ = ["Decision", "rank_decisions"]
_FINDERS = (
    *(people.uncovered, projects.late, projects.over_budget, deals.crowded),
    *(projects.put_off, people.hires, people.idle, deals.unsized),
)


def rank_decisions(answers: Answers) -> list[Decision]:
    """A matter a month away counts half as much as one today."""
    if not answers.firm:
        return []
    now = Situation(answers, answers.firm)
    found = [decision for finder in _FINDERS for decision in finder(now)]
    return sorted(found, key=lambda item: -item.stake / (1 + max(item.period, 0) / now.words.soon))
