"""What the files hint at and do not settle: rules in free text, and deals with no size."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from consultplan.errors import quoted
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable
from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.meanings import MOST, share
from consultplan.tools.survey.proposal import Proposal, Suggestion
from consultplan.tools.survey.writing import flow
from consultplan.wording import some

USUAL_DEAL_WEEKS = 12
_RULES = {
    "never": r"barred|banned|conflict\w*|never|not|no|cannot|can['’]t|don['’]t"
    r"|exclude\w*|avoid|off"
    r"|nicht|nie|kein\w*|gesperrt|\w*konflikt|pas|jamais|interdit\w*|conflit|exclu\w*|nunca|vetad."
    r"|niet|geen|nooit",
    "prefer": r"prefer\w*|ideally|if possible|would like|likes|keen|bevorzugt|möglichst|préf\w+"
    r"|si possible|prefiere|liefst",
    "must": r"must|wants?|insists?|requires?|required|request\w*|asked for|named|throughout|only"
    r"|muss|will|wünscht|besteht|exig\w+|veut|doit|demand\w+|quiere|debe|moet|wil",
}
_SAME_TEAM = re.compile(
    r"same (team|people)|no (swap|rotation|team change|changes to)|continuity"
    r"|(gleiches|selbes|festes) team|même équipe|mismo equipo|stesso team|zelfde team",
    re.I,
)
_CLAUSES = re.compile(r"[;\n]|\.\s|,? (?:but|aber|mais|pero|maar) ")


def advise(proposal: Proposal, instance: Instance) -> None:
    """Add the suggestions that the placed files call for."""
    people, projects = (instance.raw(table) or RawTable("") for table in ("people", "projects"))
    for draft in proposal.drafts:
        if draft.table in ("projects", "demand", "bookings", "people"):
            proposal.suggestions += _from_notes(draft, instance, people, projects)
    proposal.suggestions += _for_salaries(proposal)
    proposal.suggestions += _for_deals(proposal, instance, projects)
    if not any(draft.sample.is_calendar for draft in proposal.drafts):
        why = "Public holidays count once you name your country, or that of each office"
        proposal.suggestions.append(Suggestion(why, ["holidays: GB-ENG"]))


def _for_salaries(proposal: Proposal) -> Iterator[Suggestion]:
    """Not a guess, since a part-timer's salary may be for their own hours or for full time."""
    for draft in proposal.of("people"):
        if (header := draft.found.first("salary")) and "cost_rate" not in draft.columns:
            each = "month" if re.search("month|monat|mensu|maand|månad", header, re.I) else "year"
            why = f"{header} gives the cost of an hour, if it is for a {each} at full time"
            rule = {"from": header, "unit": f"per {each}"}
            yield Suggestion(why, [f"cost_rate: {flow(rule)}"], draft=draft)


def _from_notes(
    draft: Draft, instance: Instance, people: RawTable, projects: RawTable
) -> Iterator[Suggestion]:
    about_people = draft.table == "people"
    owner = draft.headers_of("person" if about_people else "project")
    owner = owner or [draft.found.first("person" if about_people else "project", "deal")]
    if not all(header in draft.sample.columns for header in owner):
        return
    directory = instance.directory("people" if about_people else "projects")
    parts = zip(*(draft.sample.columns[header] for header in owner), strict=True)
    names = [directory.spelling(" ".join(p) if about_people else p[0] or p[-1]) for p in parts]
    others = _spellings("person", people.column("person"))
    if about_people:
        others = _spellings("project", projects.column("project"))
        others |= _spellings("client", projects.column("client"))
    for header in (header for header in draft.sample.columns if header not in draft.used):
        notes = dict.fromkeys(zip(names, draft.sample.columns[header], strict=True))
        for name, note in ((name, note) for name, note in notes if name and " " in note):
            own = {"person" if about_people else "project": name}
            if rows := [own | other for other in _rules_in(note, others)]:
                why = f"The note {quoted(note)} on {name} looks like a rule"
                yield Suggestion(why, [f"- {flow(row)}" for row in rows], "rules")
        if draft.table == "projects":
            yield from _same_team(draft, header, notes)


def _spellings(column: str, names: Iterable[str]) -> dict[str, tuple[str, str]]:
    """Each way that a note might write a name: of a person's, any word that is theirs alone."""
    whole = {name: (column, name) for name in names if name}
    words = [(word, name) for name in whole for word in re.findall(r"[^\W\d_]{2,}", name)]
    words = [(word, name) for word, name in words if word[0].isupper()]
    uses = Counter(word for word, _ in words)
    short = {word: whole[name] for word, name in words if uses[word] == 1 and column == "person"}
    return short | whole


def _rules_in(note: str, spellings: dict[str, tuple[str, str]]) -> Iterator[dict[str, str]]:
    for clause in _CLAUSES.split(note):
        named: dict[tuple[str, str], None] = {}
        for text in sorted((text for text in spellings if text in clause), key=len, reverse=True):
            clause, found = re.subn(rf"(?<!\w){re.escape(text)}(?!\w)", " ", clause)
            named |= {spellings[text]: None} if found else {}
        rules = [
            rule for rule, words in _RULES.items() if re.search(rf"\b({words})\b", clause, re.I)
        ]
        yield from ({column: name, "rule": rule} for column, name in named for rule in rules[:1])


def _same_team(draft: Draft, header: str, notes: Iterable[tuple[str, str]]) -> Iterator[Suggestion]:
    if asking := {name: note for name, note in notes if _SAME_TEAM.search(note)}:
        values = dict.fromkeys(asking.values(), True) | {"*": False}
        why = f"The note {quoted(next(iter(values)))} on {some(asking)} looks like a rule"
        line = f"same_team: {flow({'from': header, 'values': values})}"
        yield Suggestion(why, [line], draft=draft)


def _for_deals(proposal: Proposal, instance: Instance, projects: RawTable) -> Iterator[Suggestion]:
    demand = instance.raw("demand") or RawTable("")
    sized = set(map(name_key, demand.column("project")))
    unsized: dict[Draft, list[str]] = {}
    for row, name in enumerate(projects.column("project")):
        cells = projects.row(row)
        live = cells.get("status", "").lower() not in ("lost", "done")
        if live and name_key(name) not in sized and not cells.get("template"):
            at = projects.part_of[row] if projects.parts else 0
            sources = [d for d in proposal.of("projects") for _ in _files_read(d)]
            unsized.setdefault(sources[min(at, len(sources) - 1)], []).append(name)
    skills = [s.strip() for s in ";".join(demand.column("skill")).split(";") if s.strip()]
    rows: list[dict[str, str]] = []
    for draft, names in unsized.items():
        kinds = _deal_kinds(draft, set(map(name_key, skills)))
        why = f"{some(names, 8)}: no roles in `demand`, so a template is needed to size the work"
        lines = [f"template: {flow(kinds or {'constant': 'Usual'})}"]
        if not draft.columns.keys() & {"duration", "end"}:
            lines.append(f"duration: {{constant: {USUAL_DEAL_WEEKS}}}   # weeks")
        yield Suggestion(why, lines, draft=draft)
        rows += _template_rows(draft, kinds, skills, demand)
    if rows and not instance.has("templates"):
        why = "A template says what share of a fee each skill and grade earns; a start, to refine"
        yield Suggestion(why, list(dict.fromkeys(f"- {flow(row)}" for row in rows)), "templates")


def _files_read(draft: Draft) -> range:
    return range(1 if draft.keys.get("newest") else 1 + len(draft.others))


def _deal_kinds(draft: Draft, skills: set[str]) -> str:
    """The header of a column that gives each deal's line of work, or blank."""
    columns = draft.sample.columns
    fitting = (
        h for h in columns if share(draft.sample.filled(h), lambda v: name_key(v) in skills) >= MOST
    )
    return next(fitting, "")


def _template_rows(
    draft: Draft, kinds: str, skills: list[str], demand: RawTable
) -> Iterator[dict[str, str]]:
    """Each template takes the grade that signed work most often asks for."""
    usual = {
        name: Counter(filter(None, cells)).most_common(1)
        for name, cells in (("skill", skills), ("grade", demand.column("grade")))
    }
    row = {name: commonest[0][0] for name, commonest in usual.items() if commonest}
    known = set(map(name_key, skills))
    for kind in dict.fromkeys(draft.sample.filled(kinds)) if kinds else ["Usual"]:
        own = {"skill": kind} if name_key(kind) in known else {}
        yield {"template": kind, **row, **own, "share": "100%"}
