"""markov-eta: published optima, a back-test on real projects, and speed at size.

Run `python benchmarks/eta.py`, or name some of: tardiness cases durations estimates dispatch
completion. A case or a set of estimates may be named alone: `cases:la16`, `estimates:sip`.
"""

import csv
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from harness import SHARED, plan, print_machine, print_table

import consultplan
from consultplan.eta import Settings, build_problem
from consultplan.eta.completion.distribution import LEVELS
from consultplan.eta.learning.backtest import REFITS, backtest
from consultplan.solver import Run

COMMAND = "markov-eta"


def written(folder, **parts):
    """An instance file, with each DataFrame as a CSV file beside it."""
    lines = ["format: 1"]
    for name, part in parts.items():
        if isinstance(part, pd.DataFrame):
            part.to_csv(Path(folder, f"{name}.csv"), index=False)
            part = f"{name}.csv"
        lines.append(f"{name}: {part}")
    path = Path(folder, "instance.yaml")
    path.write_text("\n".join(lines))
    return path


def measured(*flags, **parts):
    with tempfile.TemporaryDirectory() as folder:
        run = plan(COMMAND, written(folder, **parts), *flags)
    if run.exit_code:
        sys.exit(run.stderr)
    return run


def one_person(periods, late_cost, due):
    names = [f"P{n}" for n in range(len(periods))]
    return {
        "people": pd.DataFrame({"person": ["R"]}),
        "projects": pd.DataFrame({"project": names, "due": due, "late_cost": late_cost}),
        "tasks": pd.DataFrame({"project": names, "periods": periods}),
    }


def tardiness():
    folder = SHARED / "public" / "tardiness"
    cases = np.array((folder / "wt40.txt").read_text().split(), dtype=int).reshape(125, 3, 40)
    optima = np.array((folder / "wtopt40.txt").read_text().split()[:125], dtype=int)
    summaries, seconds = [], []
    for case in cases:
        began = time.perf_counter()
        summaries.append(consultplan.solve(COMMAND, {"format": 1, **one_person(*case)}).summary)
        seconds.append(time.perf_counter() - began)
    found = pd.DataFrame(summaries)
    slowest = [measured(**one_person(*cases[n])).seconds for n in np.argsort(seconds)[-5:]]
    rows = [
        ("at the published optimum", f"{np.isclose(found['late_cost'], optima).sum()} of 125"),
        ("the best classic rule at it", f"{np.isclose(found['best_rule_value'], optima).sum()}"),
        ("proven by the run itself", found["proven"].sum()),
        ("bounds above the published optimum", (found["bound"] > optima + 1e-6).sum()),
        ("median gap to the bound", f"{found['gap'].median():.1%}"),
        ("seconds each in one process, mean", f"{np.mean(seconds):.2f}"),
        ("seconds as a whole process, worst of the five slowest", f"{max(slowest):.2f}"),
    ]
    print_table("Weighted tardiness: OR-Library wt40", ["Measure", "Result"], rows)


CASES = {
    "dispatch-30": ("cases", 25_327, 3),
    "dispatch-200": ("cases", 613_330, 12),
    "la16": ("public/instances", 1_169, 12),
    "wt100-33": ("public/instances", 32_964, 12),
}
"""Each case's folder, its best known late cost, and the seconds that the plain model is given."""


def cases(*names):
    def rows():
        for name in names or CASES:
            folder, best, limit = CASES[name]
            instance = SHARED / folder / name / "instance.yaml"
            plan(COMMAND, instance, "--effort", 0.2)  # compiles, if this is the first run
            ours = plan(COMMAND, instance)
            flags = "--method", "plain", "--solver", "highs", "--time-limit", limit
            plain = plan(COMMAND, instance, *flags)
            found, solved = ours.summary, plain.summary.get("engine") == "highs"
            theirs = f"{plain.summary['late_cost']:,.0f}" if solved else "no better than a rule"
            values = (f"{value:,.0f}" for value in (best, found["late_cost"], found["bound"]))
            theirs = "too large" if plain.exit_code == 2 else theirs
            yield name, *values, *cost(ours), theirs, f"{plain.seconds:.1f}"

    header = ["Case", "Best known", "Plan", "Bound", *COST, "Plain model on HiGHS", "Its seconds"]
    print_table("Late cost beside the plain model, whole processes", header, rows())


def estimates(*names):
    """Back-tests in time order, beside the quantiles of the 300 past ratios nearest in size."""

    def rows():
        for name in names or ("sip", "cesaw", "josse", "kitchenham"):
            table = pd.read_csv(SHARED / "public" / "estimates" / f"{name}.csv")
            late = pd.to_timedelta(np.maximum(30, 2 * table["actual"]).round(), "D")
            known = (pd.to_datetime(table["start"]) + late).dt.strftime("%Y-%m-%d")
            table = table.assign(end=table["end"].fillna(known)).drop(columns="kind")
            run = measured("--backtest", estimates=table, tasks="[]")
            held = [f"{run.summary[f'coverage_{level}']:.1%}" for level in LEVELS]
            yield name, run.summary["backtest_tasks"], *held, pinball_ratio(table), *cost(run)

    header = ["Set", "Tasks", "P50 held", "P85 held", "P95 held", "Pinball loss over the table's"]
    print_table("Back-test on real estimates", [*header, *COST], rows())


def pinball_ratio(table):
    problem = build_problem(consultplan.load({"format": 1, "estimates": table}), Settings())
    trials = [t for t in backtest(problem.history, {}, 5, Run()) if t.past.estimate]
    past = np.array([(p.estimate, p.worked, p.end) for p in problem.history if p.estimate])
    levels, ours, theirs = np.array(list(LEVELS.values())), 0.0, 0.0
    for batch in np.array_split(np.arange(len(trials)), REFITS):
        size, worked, _ = past[past[:, 2] <= trials[batch[0]].past.start].T
        ratios = {}
        for task, forecast in ((trials[n].past, trials[n].forecast) for n in batch):
            if task.estimate not in ratios:
                apart = np.abs(np.log(size / task.estimate))
                near = apart <= np.partition(apart, k := min(300, len(apart) - 1))[k]
                ratios[task.estimate] = np.quantile(worked[near] / size[near], levels)
            misses = task.worked - np.array(
                [[forecast[name] for name in LEVELS], task.estimate * ratios[task.estimate]]
            )
            losses = np.maximum(levels * misses, (levels - 1) * misses).sum(axis=1)
            ours, theirs = ours + losses[0], theirs + losses[1]
    return f"{ours / theirs:.3f}"


def real_projects():
    """Kitchenham et al.'s projects in working days. An estimate that ends before the start is
    left blank, like those that are missing."""
    text = (SHARED / "public" / "durations" / "kitchenham.arff").read_text(encoding="utf-8-sig")
    rows = []
    for _, _, kind, start, days, _, _, promised, *_ in csv.reader(text.split("@data")[1].split()):
        taken = np.busday_count(start, np.datetime64(start) + int(days))
        estimate = np.busday_count(start, promised) if promised != "?" else 0
        rows.append((kind, start, taken, estimate if estimate > 0 else None))
    return pd.DataFrame(rows, columns=["profile", "start", "periods", "estimate"])


def durations():
    projects = real_projects()
    estimated = projects.dropna().assign(profile="project")
    histories = {
        "durations and estimates": estimated,
        "durations alone": estimated.drop(columns="estimate"),
        "durations and estimates, by type of project": projects.dropna(),
    }

    def rows():
        for label, history in histories.items():
            result = consultplan.solve(COMMAND, {"format": 1, "history": history}, backtest=True)
            table = result.tables["backtest"].set_index("forecast")
            held = [f"{table['held'][name]:.1%}" for name in ("p50", "p85", "p95")]
            yield label, table["tasks"]["p50"], *held, *errors(table.loc["p50"])
            if history is estimated:
                own = table.loc["estimate"]
                yield (
                    "the firm's own estimates",
                    int(own["tasks"]),
                    f"{own['held']:.1%}",
                    "",
                    "",
                    *errors(own),
                )

    def errors(row):
        return f"{row['mean_error']:.1f}", f"{row['median_error']:.1f}"

    header = ["Forecast from", "Projects", "P50 held", "P85 held", "P95 held"]
    header += ["Mean error, working days", "Median error"]
    print_table("Back-test on real projects: Kitchenham et al.", header, rows())


def random_profiles(rng, count):
    rows = []
    for n in range(count):
        steps = rng.integers(4, 16)
        p_done = np.linspace(0.1, 0.9, steps) ** 2
        hold, length = rng.uniform(0, 0.12), rng.integers(1, 5)
        rows += [(f"K{n}", k, round(hold, 3), round(c, 3), length) for k, c in enumerate(p_done, 1)]
    return pd.DataFrame(rows, columns=["profile", "step", "p_hold", "p_done", "hold_length"])


def random_tasks(rng, lengths, profiles):
    project = np.repeat([f"P{n}" for n in range(len(lengths))], lengths)
    first = np.append(True, project[1:] != project[:-1])
    return pd.DataFrame(
        {
            "project": project,
            "skill": [f"S{n}" for n in rng.integers(8, size=len(project))],
            "profile": [f"K{n}" for n in rng.integers(profiles, size=len(project))],
            "worked": rng.integers(3, size=len(project)) * first,
            "state": np.where(first & (rng.random(len(project)) < 0.1), "hold", "waiting"),
        }
    )


def random_firm(seed, projects, people, slack, calendars):
    rng = np.random.default_rng(seed)
    lengths, names = rng.integers(1, 6, projects), [f"R{n}" for n in range(people)]
    skills = [
        (p, s) for n, p in enumerate(names) for s in sorted({n % 8, *rng.integers(8, size=2)})
    ]
    abilities = [(p, f"S{s}", round(rng.uniform(0.7, 1.3), 2)) for p, s in skills]
    due = 6 * lengths + rng.uniform(0, slack * 15 * projects / people, projects)
    firm = {
        "people": pd.DataFrame({"person": names}),
        "abilities": pd.DataFrame(abilities, columns=["person", "skill", "efficiency"]),
        "profiles": random_profiles(rng, 20),
        "tasks": random_tasks(rng, lengths, 20),
        "projects": pd.DataFrame(
            {
                "project": [f"P{n}" for n in range(projects)],
                "due": due.round(),
                "late_cost": rng.integers(1, 11, projects) * 100,
                "revenue": rng.integers(5, 15, projects) * lengths * 1000,
            }
        ),
    }
    if calendars:
        away = rng.integers(1, 50, people)
        firm["calendar"] = "{unit: day, start: 2027-01-04}"
        firm["leave"] = pd.DataFrame({"person": names, "from": away, "to": away + 4})
        firm["people"]["work_days"] = rng.choice(["Mon-Fri", "Mon-Thu"], people, p=[0.8, 0.2])
    return firm


def dispatch():
    cases = {
        "200 × 50, loose due dates": (1, 200, 50, 0.7, False, "late-cost"),
        "200 × 50, tight due dates": (2, 200, 50, 0.3, False, "late-cost"),
        "200 × 50, leave and short weeks": (3, 200, 50, 0.7, True, "late-cost"),
        "200 × 50, profit rate": (2, 200, 50, 0.3, False, "profit-rate"),
        "2,000 × 500": (4, 2000, 500, 0.3, False, "late-cost"),
    }

    def rows():
        for label, (*shape, objective) in cases.items():
            run = measured("--objective", objective, **random_firm(*shape))
            found = run.summary
            values = (found[objective.replace("-", "_")], found["best_rule_value"], found["bound"])
            yield label, *(f"{v:,.0f}" for v in values), found["best_rule"], *cost(run)

    header = ["Projects × people", "Plan", "Best classic rule", "Bound", "Which rule", *COST]
    print_table("Dispatch on generated firms, whole process", header, rows())


def completion():
    def rows():
        for projects, profiles in ((2000, 50), (10_000, 50), (10_000, 1000), (1, 50)):
            rng = np.random.default_rng(0)
            tasks = random_tasks(rng, [10_000 // projects] * projects, profiles)
            run = measured(profiles=random_profiles(rng, profiles), tasks=tasks)
            yield f"{projects:,}", f"{profiles:,}", *cost(run)

    title = "Completion times for 10,000 generated tasks, whole process"
    print_table(title, ["Projects", "Profiles", *COST], rows())


COST = ["Seconds", "CPU seconds", "Peak MB"]


def cost(run):
    return f"{run.seconds:.1f}", f"{run.cpu_seconds:.1f}", f"{run.peak_megabytes:.0f}"


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (tardiness, cases, durations, estimates, dispatch, completion)
    }
    print_machine()
    for name in sys.argv[1:] or parts:
        part, *only = name.split(":")
        parts[part](*only)
