"""Every command either reads each declared column, or says that it does not.

When this fails for a column, use it in the model, or list it in the `ignores` of the model's spec.
If the model does use it, give it a chance to matter in `cases/every-fact.yaml`.
"""

import pytest

from consultplan import catalogue
from consultplan.intake.usage import Usage
from tests.every_fact import Trial, changed_copies, sample_firm

SEED = 0
FIRM = sample_firm()
SHAPE_TEAMS = (
    "people.target_utilisation",
    "projects.lead",
    "projects.same_team",
    "demand.flexible",
)


@pytest.mark.parametrize("command", catalogue.models())
def test_no_column_is_ignored_in_silence(command):
    trial, silent = Trial(command, FIRM), []
    for table, schema in catalogue.tables().items():
        for column in schema.columns:
            fact = f"{table}.{column.name}"
            if trial.verdict(fact, changed_copies(FIRM, table, column, SEED)) == "silent":
                silent.append(fact)
    if foundation := trial.spec.builds_on:
        # These count through the plan that is made first, which the other command's test covers.
        first = Trial(foundation.command, FIRM, **foundation.settings)
        silent = [fact for fact in silent if not (fact in SHAPE_TEAMS and first.usage.uses(fact))]
    assert silent == []


def test_a_column_that_is_claimed_and_not_used_is_caught():
    trial = Trial("markov-eta", FIRM)
    trial.usage = Usage({"tiers", "tiers.above"})
    copies = changed_copies(FIRM, "tiers", catalogue.tables()["tiers"].column("above"), SEED, 1)
    assert trial.verdict("tiers.above", copies) == "silent"
