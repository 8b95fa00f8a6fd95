"""Small instances, and slow but plain ways to answer them."""

import math
import random

import consultplan

CHAPTER_6 = [(0.1, 0.1, 1), (0.1, 0.3, 1), (0.1, 0.5, 1), (0.1, 0.7, 1), (0.1, 0.9, 1)]
MARCH = {"unit": "day", "start": "2027-03-01"}  # a Monday


def solve(settings=None, **tables):
    return consultplan.solve("markov-eta", {"format": 1, **tables}, **(settings or {}))


def rows(header, *lines):
    return [dict(zip(header.split(), line, strict=True)) for line in lines]


def profile(name, steps):
    lines = ((name, n, *step) for n, step in enumerate(steps, 1))
    return rows("profile step p_hold p_done hold_length", *lines)


def people(*names):
    return [{"person": name} for name in names]


def eta(result, column):
    return dict(zip(result.tables["eta"]["project"], result.tables["eta"][column], strict=True))


def today(result):
    table = result.tables["dispatch"]
    return dict(zip(table["person"], table["project"], strict=True))


def walk(steps, rng, worked=0):
    """One task, period by period: the state in which it spends each."""
    states = []
    while True:
        p_hold, p_done, length = steps[min(worked, len(steps) - 1)]
        states.append("working")
        worked += 1
        luck = rng.random()
        if luck < p_done:
            return states
        if luck < p_done + p_hold:
            states.append("hold")
            while rng.random() > 1 / length:
                states.append("hold")


def random_firm(seed, projects=3, staff=2, most_tasks=2, leave=True):
    """Tasks of fixed length, some followed by a hold; owners, late starts and days off."""
    rng = random.Random(seed)
    names = [f"R{n}" for n in range(staff)]
    able = {(p, s) for p in names for s in "AB" if rng.random() < 0.5}
    able |= {(rng.choice(names), s) for s in "AB"}
    firm = {
        "people": people(*names),
        "abilities": rows(
            "person skill efficiency", *((p, s, rng.choice([0.5, 1, 1.3])) for p, s in sorted(able))
        ),
        "profiles": profile("held", [(1, 0, 3), (0, 1, 1)]),  # two periods' work, three on hold
        "projects": [],
        "tasks": [],
        "leave": [],
    }
    for n in range(projects):
        terms = {"due": rng.randint(0, 9), "late_cost": rng.randint(0, 9)}
        terms |= {"revenue": rng.randint(0, 90), "earliest_start": rng.choice([1, 1, 1, 3])}
        firm["projects"].append({"project": f"P{n}", **terms})
        for order in range(rng.randint(1, most_tasks)):
            size = {"profile": "held"} if rng.random() < 0.2 else {"periods": rng.randint(1, 5)}
            owner = rng.choice(names) if not order and rng.random() < 0.25 else ""
            task = {"project": f"P{n}", "order": order, "skill": rng.choice("AB"), "owner": owner}
            firm["tasks"].append(task | size)
    for name in names:
        if leave and rng.random() < 0.4:
            first = rng.randint(1, 5)
            firm["leave"].append({"person": name, "from": first, "to": first + rng.randint(0, 2)})
    return firm


def tangled_firm(seed, projects=3, staff=2):
    """A random firm with links of every kind, and people booked solid for a while."""
    rng, firm = random.Random(-seed), random_firm(seed, projects, staff)
    firm["links"], firm["bookings"] = [], []
    for n in range(1, projects):
        rule = rng.choice(["requires", "requires_any", "not_with", "not_with", ""])
        others = rng.sample(range(n), min(n, 2 if rule == "requires_any" else 1))
        link = {"project": f"P{n}", "rule": rule, "others": ";".join(f"P{k}" for k in others)}
        firm["links"] += [link] if rule else []
    for person in firm["people"]:
        first, project = rng.randint(1, 3), f"P{rng.randrange(projects)}"
        booking = {"project": project, "from": first, "to": first + 2, "hours": "100%"}
        firm["bookings"] += [person | booking] if rng.random() < 0.6 else []
    return {"calendar": {"unit": "workday"}, **firm}


def work(off, person, time, periods):
    """When a task starts and ends, stepping over days off."""
    start = None
    while periods > 1e-9:
        day = math.floor(time + 1e-9)
        if (person, day) not in off:
            start = time if start is None else start
            if periods < day + 1 - time:
                return start, time + periods
            periods -= day + 1 - time
        time = day + 1
    return start, time


def ties(firm, terms, off):
    """By project: what it needs, what it may not run beside, and who has no time for it when."""
    needs, apart = {name: [] for name in terms}, {name: set() for name in terms}
    for link in firm.get("links", ()):
        others = link["others"].split(";")
        if link["rule"] == "not_with":
            apart[link["project"]].add(others[0])
            apart[others[0]].add(link["project"])
        else:
            needs[link["project"]].append(others)
    shut = {name: set(off) for name in terms}
    for b in firm.get("bookings", ()):
        for name in set(terms) - {b["project"]}:
            shut[name] |= {(b["person"], day) for day in range(b["from"] - 1, b["to"])}
    return needs, apart, shut


def brute_force(firm, objective):
    """The best value of each option, from every order of tasks and every choice of people."""
    speed = {(a["person"], a["skill"]): a["efficiency"] for a in firm["abilities"]}
    names = [person["person"] for person in firm["people"]]
    off = {(r["person"], day) for r in firm["leave"] for day in range(r["from"] - 1, r["to"])}
    terms = {project["project"]: project for project in firm["projects"]}
    tasks = {name: [t for t in firm["tasks"] if t["project"] == name] for name in terms}
    best, (needs, apart, shut) = {}, ties(firm, terms, off)

    def opens(state, name):
        ends = {n: state[n][1] if state[n][0] == len(tasks[n]) else math.inf for n in terms}
        waits = [min(ends[other] for other in clause) for clause in needs[name]]
        return max([0, *waits, *(ends[other] for other in apart[name] if state[other][0])])

    def takers(task, holder):
        able = [name for name in names if (name, task["skill"]) in speed]
        return [holder] if holder in able else able

    def finish(state, option):
        for name, (first, *_) in tasks.items():
            held = needs[name] or {name, *apart[name]} & set(option.values())
            if terms[name]["earliest_start"] == 1 and not held:
                free = (p for p in takers(first, first["owner"]) if p not in option)
                if any((person, 0) not in shut[name] for person in free):
                    return
        late = {n: terms[n]["late_cost"] * max(state[n][1] - terms[n]["due"], 0) for n in terms}
        rate = sum((terms[n]["revenue"] - late[n]) / state[n][3] for n in terms)
        key = "; ".join(f"{person}: {name}" for person, name in sorted(option.items()))
        value, pick = (rate, max) if objective == "profit-rate" else (sum(late.values()), min)
        best[key] = pick(best.get(key, value), value)

    def extend(state, free, option):
        if not (left := [name for name in terms if state[name][0] < len(tasks[name])]):
            finish(state, option)
        for name in left:
            done, ready, holder, working = state[name]
            task, ready = tasks[name][done], ready if done else max(ready, opens(state, name))
            if ready == math.inf:
                continue
            for person in takers(task, holder):
                periods = task.get("periods", 2) / speed[person, task["skill"]]
                start, end = work(shut[name], person, max(ready, free[person]), periods)
                after = (done + 1, end + 3 * ("profile" in task), person, working + periods)
                begun = option | {person: name} if start == 0 else option
                extend(state | {name: after}, free | {person: end}, begun)

    start = {n: (0, terms[n]["earliest_start"] - 1, tasks[n][0]["owner"], 0) for n in terms}
    extend(start, dict.fromkeys(names, 0), {})
    return best
