"""Small firms, and a second, plain statement of the model to hold plans against."""

from collections import Counter, defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import consultplan

# Loaded before any test patches a constant, which a first import would copy for good.
import consultplan.assignment.planner

CLOSE = 2e-3


def solve(instance, **settings):
    return consultplan.solve("assign-staff", instance, **settings)


def firm(people, demand, periods=1, **tables):
    """people: {name: (hours, skills)}; demand: (project, skill, step, hours)."""
    abilities = [
        {
            "person": name,
            "skill": skill,
            "efficiency": skills[skill] if isinstance(skills, dict) else 1,
        }
        for name, (_, skills, *_) in people.items()
        for skill in skills
    ]
    skills = sorted({row["skill"] for row in abilities} | {row[1] for row in demand})
    return {
        "format": 1,
        "calendar": {"periods": periods},
        "people": [
            {"person": name, "hours": hours, "cost_rate": rest[0] if rest else 50}
            for name, (hours, _, *rest) in people.items()
        ],
        "skills": [{"skill": skill, "bill_rate": 100, "external_rate": 90} for skill in skills],
        "abilities": abilities,
        "demand": [
            dict(zip(("project", "skill", "step", "hours"), row, strict=True)) for row in demand
        ],
        **tables,
    }


def hours_by(result, *columns):
    key = list(columns) if len(columns) > 1 else columns[0]
    return result.tables["assignments"].groupby(key)["hours"].sum().round(4).to_dict()


def random_firm(seed, people=4, projects=3, periods=2, load=1.0):
    """An instance and settings, with any mix of team rules and a booking now and then."""
    rng = np.random.default_rng(seed)
    skills = ["a", "b", "c"][: rng.integers(1, 4)]
    staff = {}
    for person in range(people):
        own = rng.choice(skills, rng.integers(1, min(len(skills), 2) + 1), replace=False)
        speeds = {str(skill): float(rng.choice([0.7, 1, 1, 1.25])) for skill in own}
        staff[f"E{person}"] = (int(rng.choice([10, 20, 40])), speeds, int(rng.integers(30, 130)))
    top = max(int(load * 50 * people / projects / len(skills)), 3)
    demand = [
        (f"P{project}", skill, step + 1, int(rng.integers(1, top)))
        for project in range(projects)
        for skill in skills
        for step in range(periods)
        if rng.random() < 0.7 or not project + step
    ]
    instance = firm(staff, demand, periods)
    if rng.random() < 0.4:
        skill = next(iter(staff["E0"][1]))
        hours = int(rng.integers(1, 9))
        instance["bookings"] = [
            {"person": "E0", "project": "P0", "skill": skill, "period": 1, "hours": hours}
        ]
    rules = {
        "min_booking": int(rng.choice([4, 8])),
        "max_projects_per_person": int(rng.integers(1, 3)),
        "max_people_per_demand": int(rng.integers(1, 3)),
    }
    settings = {rule: value for rule, value in rules.items() if rng.random() < 0.5}
    settings["objective"] = str(rng.choice(["max-profit", "min-cost", "min-profit"]))
    return instance, settings


class Facts:
    """An instance made by `firm`, as dictionaries."""

    def __init__(self, instance):
        self.capacity = {row["person"]: row["hours"] for row in instance["people"]}
        self.cost = {row["person"]: row["cost_rate"] for row in instance["people"]}
        self.speed = {(r["person"], r["skill"]): r["efficiency"] for r in instance["abilities"]}
        self.away = {(row["person"], row["from"]) for row in instance.get("leave", ())}
        self.booked = {
            (r["person"], r["project"], r["skill"], r["period"]): r["hours"]
            for r in instance.get("bookings", ())
        }
        self.demand = {
            (r["project"], r["skill"], r["step"]): r["hours"] for r in instance["demand"]
        }
        for (person, project, skill, period), hours in self.booked.items():
            cell = project, skill, period
            self.demand[cell] = max(self.demand[cell], hours * self.speed[person, skill])

    def room(self, person, period):
        return 0 if (person, period) in self.away else self.capacity[person]


def rows_of(result):
    table = result.tables["assignments"]
    keys = zip(table["person"], table["project"], table["skill"], table["period"], strict=True)
    return dict(zip(keys, table["hours"], strict=True))


def assert_keeps_rules(instance, settings, result):
    facts, rows = Facts(instance), rows_of(result)
    load, work, seats, booked = (defaultdict(float) for _ in range(4))
    for (person, project, skill, period), hours in rows.items():
        load[person, period] += hours
        work[project, skill, period] += hours * facts.speed[person, skill]
        seats[person, period, project] += hours
        booked[person, period, project] += facts.booked.get((person, project, skill, period), 0)
    assert all(rows[key] >= hours - CLOSE for key, hours in facts.booked.items())
    assert all(hours <= facts.room(*slot) + CLOSE for slot, hours in load.items())
    assert all(done <= facts.demand[cell] + CLOSE for cell, done in work.items())
    short = sum(facts.demand.values()) - sum(work.values())
    assert abs(short - result.summary["shortfall_hours"]) < 10 * CLOSE
    least = settings.get("min_booking", 0) - CLOSE
    assert all(hours >= least or hours <= booked[seat] + CLOSE for seat, hours in seats.items())
    projects, teams = Counter(seat[:2] for seat in seats), Counter(row[1:] for row in rows)
    assert max(projects.values(), default=0) <= settings.get("max_projects_per_person", np.inf)
    assert max(teams.values(), default=0) <= settings.get("max_people_per_demand", np.inf)


class Textbook:
    """One big-M model of all periods, solved by SciPy one goal at a time."""

    def __init__(self, instance, settings, previous=None):
        self.facts = facts = Facts(instance)
        self.columns, self.rows = {}, []
        self.keys = [
            (who, *cell) for cell in facts.demand for who, skill in facts.speed if skill == cell[1]
        ]
        self._basics()
        self._team_rules(settings)
        self.moved = {("drop", key): 1 for key in previous or {}}
        for key, hours in (previous or {}).items():
            self._row(
                {("drop", key): 1, **({("x", key): 1} if key in self.keys else {})}, hours, np.inf
            )
        self._row(self.moved, 0, settings.get("max_moved_hours", np.inf))
        profit = {("x", k): 100 * facts.speed[k[0], k[2]] - facts.cost[k[0]] for k in self.keys}
        self.objective = {
            "max-profit": {column: -value for column, value in profit.items()},
            "min-profit": profit,
            "min-cost": {("x", key): facts.cost[key[0]] for key in self.keys},
        }[settings["objective"]]

    def best(self):
        """Shortfall, moved hours and objective, or None if there is no plan at all."""
        values = []
        for goal in (
            {("short", cell): 1 for cell in self.facts.demand},
            self.moved,
            self.objective,
        ):
            whole = np.array([kind in ("member", "seat", "more") for kind, _ in self.columns])
            terms, low, high = zip(*self.rows, strict=True)
            found = milp(
                self._vector(goal),
                constraints=LinearConstraint([self._vector(row) for row in terms], low, high),
                integrality=whole,
                bounds=Bounds(0, np.where(whole, 1, np.inf)),
                options={"mip_rel_gap": 0, "presolve": False},
            )
            if not found.success:
                return None
            values.append(found.fun)
            self._row(goal, -np.inf, found.fun + 1e-5)
        return values[0], values[1], abs(values[2])

    def _basics(self):
        facts = self.facts
        for key in self.keys:
            self._row({("x", key): 1}, facts.booked.get(key, 0), np.inf)
        for (person, period), keys in self._groups(lambda key: (key[0], key[3])):
            self._row({("x", key): 1 for key in keys}, 0, facts.room(person, period))
        for cell, hours in facts.demand.items():
            work = {("x", k): facts.speed[k[0], k[2]] for k in self.keys if k[1:] == cell}
            self._row({**work, ("short", cell): 1}, hours, hours)

    def _team_rules(self, settings):
        for _, keys in self._groups(lambda key: key[1:]):
            self._row(
                {("member", k): 1 for k in keys}, 0, settings.get("max_people_per_demand", np.inf)
            )
        for key in self.keys:
            self._row({("x", key): 1, ("member", key): -40}, -np.inf, 0)
        for seat, keys in self._groups(lambda key: (key[0], key[3], key[1])):
            hours, booked = (
                {("x", k): 1 for k in keys},
                sum(self.facts.booked.get(k, 0) for k in keys),
            )
            self._row({**hours, ("seat", seat): -40}, -np.inf, 0)
            self._row({**hours, ("more", seat): -40}, -np.inf, booked)
            self._row({**hours, ("more", seat): -settings.get("min_booking", 0)}, 0, np.inf)
        for slot, keys in self._groups(lambda key: (key[0], key[3])):
            seats = {("seat", (*slot, key[1])): 1 for key in keys}
            self._row(seats, 0, settings.get("max_projects_per_person", np.inf))

    def _groups(self, by):
        groups = defaultdict(list)
        for key in self.keys:
            groups[by(key)].append(key)
        return groups.items()

    def _row(self, terms, low, high):
        for column in terms:
            self.columns.setdefault(column, len(self.columns))
        self.rows.append((terms, low, high))

    def _vector(self, terms):
        return [terms.get(column, 0) for column in self.columns]


def goals_of(result):
    figure = "cost" if result.summary["objective"] == "min-cost" else "profit"
    summary = result.summary
    return summary["shortfall_hours"], summary["moved_hours"], abs(summary[figure])
