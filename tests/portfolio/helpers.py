import random

import consultplan
from consultplan.portfolio import Settings, build_problem
from consultplan.portfolio.generate import generate
from consultplan.portfolio.robust.search_context import SearchContext
from consultplan.portfolio.settings import GeneratorSettings
from consultplan.solver import Run


def project(name, cost, revenue, duration=1, **more):
    return {"project": name, "cost": cost, "revenue": revenue, "duration": duration, **more}


def instance(projects, links=(), periods=6, **tables):
    """Links are written as `B requires A`."""
    rows = [
        dict(zip(("project", "rule", "others"), link.split(" ", 2), strict=True)) for link in links
    ]
    linked = {"links": rows} if rows else {}
    return {"format": 1, "calendar": {"periods": periods}, "projects": projects, **linked, **tables}


def solve(source, **settings):
    """In process, and with a short simulation unless a test asks for more."""
    quick = {"solver": "highs", "scenarios": 5}
    return consultplan.solve("robust-portfolio", source, **{**quick, **settings})


def starts(result):
    return dict(result.tables["portfolio"][["project", "start"]].to_numpy())


def search_context(source, **settings):
    chosen = Settings.of(solver="highs", **settings)
    return SearchContext(build_problem(consultplan.load(source), chosen), chosen, Run.start(chosen))


def generated(projects, seed):
    """A generated portfolio with a short horizon and many alternatives, so that backups pay."""
    settings = GeneratorSettings.of(projects=projects, periods=20, alternatives=0.8, seed=seed)
    return generate(settings)


def random_case(seed, most=5, limits=False, deals=False):
    """A tiny instance and its settings, rich in ties, certainties and overruns past the horizon."""
    chance = random.Random(seed)
    names = [f"P{j}" for j in range(chance.randint(2, most))]
    periods, digits = chance.randint(4, 6), chance.choice([0, 2])
    projects = [
        project(
            name,
            round(chance.uniform(0, 4), digits),
            round(chance.choice([chance.uniform(0, 3), *[chance.uniform(4, 20)] * 2]), digits),
            chance.randint(1, 2),
            earliest_start=chance.choice([1, 1, 1, 2]),
            latest_start=chance.choice(["", "", "", 3]),
            overrun_cost=chance.choice([0, 0.5]),
            overrun_duration=chance.randint(0, 3),
            mandatory=chance.choice(["no"] * 9 + ["yes"]),
            **{
                column: chance.choice([0, 1, 0.5, 0.25, 0.3, 0.4, 0.15, 0.6, 0.2])
                for column in ("p_fail", "p_delay", "p_fail_after_delay")
            },
        )
        for name in names
    ]
    settings = {
        "discount": chance.choice([1, 0.99, 0.8]),
        "bad_luck": chance.choice([0, 1, 2, 3, 4.5, 7]),
        "replan": chance.choice(["group", "group", "all"]),
    }
    tables = {}
    if limits and chance.random() < 0.5:
        settings["spending_limit"] = chance.choice([3, 4, 5])
    elif limits:
        tables = _random_staff(chance, projects)
    source = instance(projects, _random_links(chance, names), periods, **tables)
    if deals:
        source["format"] = 2
        for row in projects:
            row["win_probability"] = chance.choice(["", 0.2, 0.5, 0.6, 0.9])
            row |= {"due": chance.randint(1, 4), "late_cost": chance.choice([0, 0.7, 3])}
    return source, settings


def _random_links(chance, names):
    links = []
    for j, name in enumerate(names[1:], 1):
        for rule in chance.sample(["requires", "requires_any", "not_with"], chance.randint(0, 2)):
            others = chance.sample(names[:j], chance.randint(1, min(j, 2)))
            if rule == "requires_any" and chance.random() < 0.3:
                others += names[j + 1 : j + 2]  # May close a loop that has a way in.
            links.append(f"{name} {rule} {';'.join(others)}")
    return links


def _random_staff(chance, projects):
    abilities = [("A", "x", 1), ("A", "y", 0.5), ("B", "y", 1.5), ("B", "z", 1), ("C", "z", 1)]
    return {
        "people": [{"person": person, "hours": chance.choice([6, 10])} for person in "ABC"],
        "abilities": [{"person": p, "skill": s, "efficiency": e} for p, s, e in abilities],
        "demand": [
            {
                "project": row["project"],
                "skill": skill,
                "step": step + 1,
                "hours": chance.choice([3, 6]),
            }
            for row in projects
            for step in range(row["duration"])
            for skill in chance.sample("xyz", 2)
        ],
    }
