"""Sampled futures as loads, and the ledger that costs a schedule on them."""

from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.solver import Run
from consultplan.staffing.arrays import total_by
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.roster.period_costs import Ledger, PeriodQuote

MOST_DRAWS, FEWEST = 4_000_000, 40  # Packages × tiers × futures held: about 30 MB.


@dataclass(frozen=True)
class Scenarios:
    """A *load* is by skill, tier and future: the hours that are past that tier's threshold.

    Staff take the dearest hours first. So if they deliver X, the bill is Σ rise · (load − X)⁺.
    """

    problem: Problem
    hours: np.ndarray
    """By package, tier and future: what its bookings leave, or 0 if its deal is lost."""

    @classmethod
    def draw(cls, problem: Problem, seed: int, purpose: Purpose, most: int) -> "Scenarios":
        """Up to `most` futures. All but those that test a plan win each deal in its exact share."""
        bill = problem.bill
        size = min(most, max(MOST_DRAWS // max(bill.threshold.size, 1), FEWEST))
        futures = Futures(problem.firm, Luck(seed, purpose, size, purpose != Purpose.TEST))
        projects, project = np.unique(problem.package_project, return_inverse=True)
        won = np.array([futures.won(index) for index in projects.tolist()])[project]
        left = futures.sizes(problem.packages.source) * won - bill.booked[:, None]
        return cls(problem, np.maximum(left[:, None] - bill.threshold[:, :, None], 0.0))

    def __len__(self) -> int:
        return self.hours.shape[2]

    def __getitem__(self, futures: slice) -> "Scenarios":
        return replace(self, hours=np.ascontiguousarray(self.hours[:, :, futures]))

    def load(self, packages: np.ndarray, weight: np.ndarray | float = 1.0) -> np.ndarray:
        """The load of these packages together, each times its weight."""
        skill = self.problem.packages.skill[packages]
        member = (np.arange(self.problem.skills)[:, None] == skill) * weight
        return np.tensordot(member, self.hours[packages], 1)

    def values(self, weights: np.ndarray, packages: np.ndarray) -> np.ndarray:
        """Each package's mean worth, when an hour of load is worth its entry of `weights`."""
        own = weights[self.problem.packages.skill[packages]]
        return np.einsum("jkn,jkn->j", own, self.hours[packages]) / len(self)


class SampledLedger(Ledger):
    """Costs on a sample. A quote's prices are weights on a load's entries, each up to its rise."""

    def __init__(self, scenarios: Scenarios, run: Run) -> None:
        super().__init__(scenarios.problem, run)
        self.scenarios = scenarios

    @abstractmethod
    def weigh(self, when: int, load: np.ndarray) -> tuple[np.ndarray, float]:
        """Weights that bound the mean bill of a load closely, and what staff earn at them."""

    def values(self, prices: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """Each step's mean worth under these weights."""
        owner, packages = self.problem.packages.of_steps(steps)
        self.work += 0.003 * packages.size * prices[0].size
        return total_by(owner, self.scenarios.values(prices, packages), steps.size)

    def top_values(self) -> np.ndarray:
        """By step: its mean bill with no staff at all."""
        problem, packages = self.problem, self.problem.packages
        by_package = (self.scenarios.hours.mean(axis=2) * problem.rise[packages.skill]).sum(axis=1)
        return total_by(packages.step, by_package, problem.soonest.size)

    def _solve(self, when: int, steps: np.ndarray) -> PeriodQuote:
        _, packages = self.problem.packages.of_steps(steps)
        load = self.scenarios.load(packages)
        self.work += 200 + 0.003 * packages.size * load[0].size
        weights, earned = self.weigh(when, load)
        return PeriodQuote(float(np.vdot(weights, load)) / load.shape[2] - earned, weights, earned)
