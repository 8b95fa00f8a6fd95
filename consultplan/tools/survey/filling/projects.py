"""The mappings of projects, deals and their stages."""

import re

from consultplan.intake.files.headers import IGNORE
from consultplan.intake.mapping.parsing import word_lists
from consultplan.intake.mapping.recipe import Wording
from consultplan.intake.names import header_key
from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.filling.common import (
    in_weeks,
    yes_words,
)
from consultplan.tools.survey.meanings import share
from consultplan.wording import some


def fill_projects(draft: Draft) -> None:
    """Map a source of `projects`."""
    found = draft.found
    draft.take("project", "project", "deal", "project_code")
    if found.first("project_code", "id") not in draft.used:
        draft.take("aliases", "project_code", "id")
    draft.take("client", "client")
    draft.take_fee()
    draft.take("currency", "currency")
    draft.take_share("win_probability", "probability")
    draft.take("billing", "billing", values="billing")
    deals = _standing(draft)
    if "status" not in draft.columns and "archived" in found:
        values = dict.fromkeys(yes_words(found.values("archived")), "done") | {"*": ""}
        draft.columns["status"] = {"from": found.first("archived"), "values": values}
    if "status" not in draft.columns and "signed" in found:
        values = dict.fromkeys(yes_words(found.values("signed")), "signed") | {
            "*": "open",
            "": "open",
        }
        draft.take("status", "signed", values=values)
    if "chance_in_words" in found:
        draft.take("status", "chance_in_words", values="deal_stage")
        draft.guesses.append(
            f"{found.first('chance_in_words')} gives chances in words; map each to a "
            "figure with `values` under `win_probability`"
        )
    if deals and "end" not in found:
        draft.take("earliest_start", "start")
    else:
        draft.take("start", "start")
    draft.take("end", "end", *(("due",) if "start" in draft.columns else ()))
    if found.first("due") not in draft.used:
        draft.take("due", "due")
    draft.take("close_date", "close_date")
    if in_weeks(found) and "end" not in draft.columns:
        draft.take("duration", "duration")
    if not deals:
        draft.take("lead", "lead")


def _standing(draft: Draft) -> bool:
    """Fill `status`, and say whether the file is a pipeline of deals."""
    found = draft.found
    deals = "deal" in found or "deals" in found.sample.hints or "close_date" in found
    staged = ("stage", "phase") if deals or "probability" in found else ()
    if not staged and (header := found.headers.pop("stage", "")):
        # With no chances to look up, a stage can only be a status.
        found.headers.setdefault("status", header)
    usual = share(found.values("status"), Wording(word_lists()["project_status"]).listed)
    if usual == 1 or (usual and not deals):
        draft.take("status", "status", values="project_status")
        _pass_over_strange_states(draft)
    elif deals and not draft.take("status", *staged, "status", values="deal_stage"):
        if "probability" not in found:
            draft.columns["status"] = {"constant": "open"}
            draft.guesses.append("no column says which deals are won, so all are taken as open")
    elif found.first(*staged):
        draft.take("status", *staged, values="deal_stage")
        if not deals:
            _work_under_way(draft, found.first(*staged))
    if "probability" not in found and found.first(*staged):
        draft.take("stage", *staged, values="open_stage")
    if not staged:
        draft.columns |= {h: IGNORE for h in found.sample.columns if header_key(h) == "stage"}
    return deals


def _work_under_way(draft: Draft, header: str) -> None:
    """Among projects, a stage such as `In progress` or `Complete` is no step in a sale."""
    state, columns = Wording(word_lists()["project_status"]).listed, draft.sample.columns
    chances = zip(columns[header], columns[draft.found.first("probability")], strict=True)
    unsure = {
        word for word, chance in chances if not re.fullmatch(r"(1(00)?([.,]0+)? ?%?)?", chance)
    }
    words = sorted(set(columns[header]) - unsure)
    if sold := {word: state(word) for word in words if state(word) in ("signed", "done")}:
        draft.columns["status"]["values"] = ["deal_stage", sold]


def _pass_over_strange_states(draft: Draft) -> None:
    known = Wording(word_lists()["project_status"]).listed
    if strange := sorted({word for word in draft.found.values("status") if not known(word)}):
        draft.columns["status"]["values"] = ["project_status", dict.fromkeys(strange, "")]
        draft.guesses.append(
            f"a status of {some(strange)} counts as blank, so as signed unless its chance is below "
            "100%; in `values`, give each as signed, open, lost or done"
        )


def fill_stages(draft: Draft) -> None:
    """Map a source of `stages`."""
    draft.take("stage", "stage", "phase")
    draft.take_share("win_probability", "probability")
