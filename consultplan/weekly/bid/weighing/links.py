"""The links that a start of a deal would break. Other projects keep their planned dates."""

from consultplan.weekly.bid.input.prospect import Prospect


def broken_link(deal: Prospect, start: int) -> str:
    """The first such link in words, or blank. Other deals give way, unless this one needs them."""
    projects, links, j = deal.firm.projects, deal.firm.links, deal.project
    names, gone = projects.names, projects.lost | projects.done
    begins, ends = projects.start.copy(), projects.start + projects.length
    begins[j], ends[j] = start, start + projects.length[j]

    def unmet(clause: tuple[int, ...], project: int) -> list[int]:
        live = [i for i in clause if not gone[i]]
        met = projects.done[list(clause)].any() or any(ends[i] <= begins[project] for i in live)
        return [] if met else live

    for clause in links.needs[j]:
        if waited_for := unmet(clause, j):
            return f"it must wait for {' or '.join(names[i] for i in waited_for)} to end"
    for i in links.clashes[j]:
        if projects.signed[i] and max(begins[i], begins[j]) < min(ends[i], ends[j]):
            return f"it may not run beside {names[i]}"
    for i, clauses in enumerate(links.needs):
        waits = projects.signed[i] and not projects.begun[i]
        if waits and any(j in unmet(clause, i) for clause in clauses):
            return f"it would hold up {names[i]}, which requires it"
    return ""
