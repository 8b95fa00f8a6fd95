"""The model again, by brute force, sharing no logic with the package. For tiny problems only."""

import functools
import itertools
import math

import numpy as np
from scipy.optimize import linprog


def _end(problem, j, start, delayed):
    project = problem.projects[j]
    return start + project.duration + (project.overrun_duration if j in delayed else 0)


def value(problem, starts, delayed=(), failed=()):
    total = 0.0
    for j, start in starts.items():
        project, end = problem.projects[j], _end(problem, j, start, delayed)
        total -= (project.cost + project.overrun_cost * (j in delayed)) * problem.discount**start
        total -= project.late_cost * max(end - project.due, 0) * problem.discount**end
        if j not in failed and (end <= problem.calendar.periods or project.runs_on):
            total += project.revenue * problem.discount**end
    return total


def allowed(problem, starts, delayed=(), failed=()):
    ends = {j: _end(problem, j, start, delayed) for j, start in starts.items()}
    for j, start in starts.items():
        for clause in problem.needs[j]:
            if not any(i in starts and i not in failed and ends[i] <= start for i in clause):
                return False
        if any(i in starts and starts[i] < ends[j] and start < ends[i] for i in problem.clashes[j]):
            return False
    for time, limit in enumerate(problem.limits.spending):
        if sum(problem.projects[j].cost for j in starts if starts[j] == time) > limit + 1e-9:
            return False
    staff = problem.limits.staff
    return not staff or all(
        _staffed(staff, starts, time) for time in range(problem.calendar.periods)
    )


def _staffed(staff, starts, time):
    steps = [(j, time - start) for j, start in starts.items()]
    loads = [staff.loads[j, step] for j, step in steps if 0 <= step < staff.loads.shape[1]]
    return not loads or _can_cover(staff, time, tuple(sum(loads)))


@functools.cache
def _can_cover(staff, time, load):
    """Hours by person and skill that meet the load, if there are any."""
    people, skills = staff.efficiency.shape
    worked = np.kron(np.eye(people), np.ones(skills))
    delivered = np.tile(np.eye(skills), people) * staff.efficiency.ravel()
    limits = np.append(staff.capacity[:, time], -np.array(load))
    return linprog(np.zeros(people * skills), np.vstack([worked, -delivered]), limits).success


def schedules(problem, members, begun, now, delayed=(), failed=()):
    waiting = [j for j in members if j not in begun]
    options = [
        [None, *range(max(now, problem.projects[j].first), problem.projects[j].last + 1)]
        for j in waiting
    ]
    for picks in itertools.product(*options):
        starts = begun | {j: t for j, t in zip(waiting, picks, strict=True) if t is not None}
        if allowed(problem, starts, delayed, failed):
            yield starts


def best_plans(problem, members, plan, now, delayed=(), failed=()):
    """Every re-plan that ties on mandatory projects, value, changes and then earliest starts."""
    begun = {j: start for j, start in plan.items() if start < now}
    waiting = [j for j in members if j not in begun]
    ranked = {}
    for starts in schedules(problem, members, begun, now, delayed, failed):
        rank = (
            -sum(problem.projects[j].mandatory for j in starts),
            -round(value(problem, starts, delayed, failed), 7),
            sum(starts.get(j) != plan.get(j) for j in waiting),
            sum(starts.get(j, problem.horizon) for j in waiting),
        )
        ranked.setdefault(rank, []).append(starts)
    return ranked[min(ranked)]


def groups(problem, selected):
    label = {j: j for j in selected}
    pairs = [
        (j, i) for j in selected for i in itertools.chain(problem.clashes[j], *problem.needs[j])
    ]
    spending, staff = problem.limits.spending, problem.limits.staff
    sharing = [
        j
        for j in selected
        if (spending and problem.projects[j].cost) or (staff and staff.loads[j].any())
    ]
    pairs += itertools.combinations(sharing, 2)
    for a, b in pairs:
        if b in label:
            label = {j: label[a] if own == label[b] else own for j, own in label.items()}
    return [[j for j in selected if label[j] == own] for own in set(label.values())]


class Ambiguous(Exception):
    """Two re-plans tie on every stated rule, so either is right."""


def realised(problem, starts, story, cache, replan_all=False):
    """Step through time, one period after another."""
    total = 0.0
    for members in [list(starts)] if replan_all else groups(problem, starts):
        plan, delayed, failed = {j: starts[j] for j in members}, set(), set()
        for now in range(problem.horizon + 1):
            news = len(delayed) + len(failed)
            lost = [
                j for j in members if story.get(j) == "lost" and problem.projects[j].first == now
            ]
            members = [j for j in members if j not in lost]
            plan = {j: start for j, start in plan.items() if j not in lost}
            for j in plan.keys() & story.keys():
                if story[j] != "fail" and _end(problem, j, plan[j], ()) == now:
                    delayed.add(j)
                if story[j] != "delay" and _end(problem, j, plan[j], delayed) == now:
                    failed.add(j)
            if lost or len(delayed) + len(failed) > news:
                key = tuple(map(frozenset, (members, plan.items(), [now], delayed, failed)))
                if key not in cache:
                    cache[key] = best_plans(problem, members, plan, now, delayed, failed)
                if len(cache[key]) > 1:
                    raise Ambiguous
                plan = cache[key][0]
        total += value(problem, plan, delayed, failed)
    return total


def stories(problem, starts):
    """Every story that can happen, with its bits and its exact probability."""
    outcomes = []
    for j in starts:
        p = problem.projects[j]
        fail, late = p.win * p.p_fail, p.win * (1 - p.p_fail) * p.p_delay
        both = late * p.p_fail_after_delay
        priced = [(None, 1, p.win - fail - late), ("fail", fail, fail)]
        priced += [("lost", 1 if p.win <= 0.25 else 1 - p.win, 1 - p.win)]
        priced += [("delay", late, late - both), ("delay_fail", both, both)]
        outcomes.append([(j, kind, -math.log2(q), chance) for kind, q, chance in priced if q > 0])
    for picks in itertools.product(*outcomes):
        story = {j: kind for j, kind, _, _ in picks if kind}
        yield story, sum(pick[2] for pick in picks), math.prod(pick[3] for pick in picks)


def worst_case(problem, starts, budget, replan_all=False):
    cache = {}
    return min(
        realised(problem, starts, story, cache, replan_all)
        for story, bits, _ in stories(problem, starts)
        if bits <= budget + 1e-9
    )
