"""Good orders for long chains of links, by a genetic algorithm over activity lists.

A child takes the head of one parent's order, goes on in the other's, and ends in the first's again
(two-point crossover). A few projects then move, the order is scheduled and justified, and the child
replaces the worst of the population if it is no worse, and is not there already.
"""

import random

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import Starts
from consultplan.portfolio.schedule.serial_generation import SerialGenerator
from consultplan.solver import WorkBudget

POPULATION = 40
"""Fewer settle early, on 61 periods for j3013-1."""
MUTATIONS = 3
"""The most projects that move in one child."""
CHILDREN = 40
"""For each project, unless the work runs out first."""


def evolved(choices: Choices, starts: Starts, seed: str, allowance: WorkBudget) -> Starts:
    """The best schedule bred from `starts` and from random orders; never a worse one."""
    serial, chance = SerialGenerator(choices, allowance.meter), random.Random(seed)
    projects = list(choices.first)
    population = [(choices.rank(starts), starts)]
    for _ in range(CHILDREN * len(projects)):
        if allowance.over:
            break
        if len(population) < POPULATION:
            order = chance.sample(projects, len(projects))
        else:
            mother, father = (serial.in_order(own) for _, own in chance.sample(population, 2))
            order = _mutated(_crossed(mother, father, chance), projects, chance)
        child = serial.justified(order)
        if all(child != other for _, other in population):
            population.insert(0, (choices.rank(child), child))
            population.sort(key=lambda member: member[0][:2])
            del population[POPULATION:]
    return min(population, key=lambda member: member[0])[1]


def _crossed(mother: list[int], father: list[int], chance: random.Random) -> list[int]:
    head, middle = sorted(chance.randint(0, len(mother)) for _ in range(2))
    front = list(dict.fromkeys(mother[:head] + father))[:middle]
    return list(dict.fromkeys(front + mother))


def _mutated(order: list[int], projects: list[int], chance: random.Random) -> list[int]:
    """Move, add or now and then remove a few projects."""
    for _ in range(chance.randint(1, MUTATIONS)):
        j = chance.choice(projects)
        rest = [k for k in order if k != j]
        if len(rest) == len(order) or chance.random() < 0.85:
            rest.insert(chance.randint(0, len(rest)), j)
        order = rest
    return order
