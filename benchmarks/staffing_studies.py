"""The staffing paper's studies (§4.5 to §4.8, and §4.2) on generated instances.

No figure here depends on the clock. docs/staffing-studies.md sets them beside the paper's.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np
from harness import print_table
from scipy.special import stdtrit

import consultplan
from consultplan.staffing.baselines.generate import generate
from consultplan.staffing.baselines.recipe import StaffingRecipe

BASIC = StaffingRecipe()
SPREADS = (0.1, 0.3, 0.5, 0.8)
VARIED = {
    "projects": (10, 15, 20, 25),
    "window": (0, 1, 2, 3),
    "skills_per_person": (1, 2, 4, 6, 8, 10),
    "utilisation": (0.8, 1.0, 1.2),
}
SKEW = 0.25


def varied(**changes: float) -> StaffingRecipe:
    return replace(BASIC, **{"skills_per_person": BASIC.skills_each, **changes})


def summary(recipe: StaffingRecipe, settings: dict[str, object]) -> dict[str, float]:
    return consultplan.solve("staff-projects", generate(recipe), **settings).summary


class Studies:
    def __init__(self, pool: ProcessPoolExecutor, options: argparse.Namespace) -> None:
        self.pool, self.options = pool, options
        self.solved: dict[StaffingRecipe, list[dict[str, float]]] = {}

    def figure(self, key: str, **changes: float) -> np.ndarray:
        """A summary figure for each seed of one structure."""
        if (recipe := varied(**changes)) not in self.solved:
            recipes = [replace(recipe, seed=seed) for seed in range(self.options.instances)]
            settings = [{"effort": self.options.effort}] * len(recipes)
            self.solved[recipe] = list(self.pool.map(summary, recipes, settings))
        return np.array([one[key] for one in self.solved[recipe]])

    def cost(self, **changes: float) -> np.ndarray:
        return self.figure("expected_cost", **changes)

    def cells(self, base: np.ndarray, **changes: float) -> tuple[str, ...]:
        cost = self.cost(**changes)
        return (
            with_interval(cost, ",.0f"),
            f"{cost.mean() / base.mean() - 1:+.1%}",
            with_interval(self.figure("budget_bias_rel", **changes), ".1%"),
            with_interval(self.figure("vss_rel", **changes), ".1%"),
            f"{self.figure('gap', **changes).mean():.2%}",
        )

    def table(self, title: str, name: str, values: tuple, base: float, **fixed: float) -> None:
        header = (name, "Expected cost", "Change", "Budget bias", "VSS", "Mean proven gap")
        first = self.cost(**fixed, **{name: base})
        rows = ((value, *self.cells(first, **fixed, **{name: value})) for value in values)
        print_table(title, header, rows)

    def across_structures(self) -> None:
        structures = {
            varied(**{name: value}): {name: value} for name in VARIED for value in VARIED[name]
        }
        bias = np.mean([self.figure("budget_bias_rel", **one) for one in structures.values()])
        print(f"\nMean budget bias over all {len(structures)} structures: {bias:.1%}")

    def correlations(self) -> None:
        spread = np.repeat(SPREADS, self.options.instances)
        for key in ("vss", "vss_rel", "expected_cost"):
            values = np.concatenate([self.figure(key, spread=one) for one in SPREADS])
            print(f"Correlation of {key} with spread: {np.corrcoef(spread, values)[0, 1]:.2f}")

    def frank_wolfe(self) -> None:
        """With no window there is one schedule, so only the staffing differs."""
        names = ("fw_update", "fw_start", "fw_step")
        variants = list(product(("together", "in-turn"), ("greedy", "lp"), ("fixed", "golden")))
        # The final staffing takes 25 times `fw_iterations`: the paper's 1,000.
        common = {"method": "matheuristic", "fw_iterations": 40, "compare_ev": False}
        settings = [common | dict(zip(names, variant, strict=True)) for variant in variants]
        found = self.pool.map(summary, [varied(window=0)] * len(variants), settings)
        best = self.cost(window=0)[0]
        rows = (
            (*variant, f"{one['expected_cost'] / best - 1:.4%}")
            for variant, one in zip(variants, found, strict=True)
        )
        print_table("Frank–Wolfe after 1,000 iterations (§4.2)", (*names, "Above best"), rows)


def with_interval(values: np.ndarray, form: str) -> str:
    """The mean, and half of its 95% confidence interval."""
    if values.size == 1:
        return format(values[0], form)
    reach = stdtrit(values.size - 1, 0.975) * values.std(ddof=1) / np.sqrt(values.size)
    return f"{values.mean():{form}} ± {reach:{form}}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--instances", type=int, default=10, help="seeds for each structure")
    parser.add_argument("--effort", type=float, default=0.3, help="as for staff-projects")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.jobs) as pool:
        studies = Studies(pool, options)
        studies.table("Spread (§4.5, §4.6)", "spread", SPREADS, base=SPREADS[0])
        print()
        studies.correlations()
        for name, values in VARIED.items():
            title = f"{name.replace('_', ' ').capitalize()} (§4.7)"
            studies.table(title, name, values, base=getattr(varied(), name))
        studies.across_structures()
        studies.table(f"Skew {SKEW} (§4.8)", "spread", SPREADS, base=SPREADS[0], skew=SKEW)
        studies.frank_wolfe()


if __name__ == "__main__":
    main()
