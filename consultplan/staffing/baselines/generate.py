"""Random instances, after §4.1 of Felberbauer, Gutjahr and Doerner (2019)."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from consultplan.staffing.baselines.recipe import (
    SKILLS_PER_PROJECT,
    SKILLS_PER_STEP,
    StaffingRecipe,
)

DAYS_A_MONTH = 20
SIZE_VARIATION = 0.1  # The sd of a package's mean, over the mean of all packages.


def generate(recipe: StaffingRecipe) -> dict[str, Any]:
    """A random firm, as the tables of an instance.

    Each table has its own random stream, so changing one setting leaves the rest alone.
    """
    rates, abilities, windows, demand = np.random.default_rng(recipe.seed).spawn(4)
    return {
        "format": 1,
        "calendar": {"unit": "month", "periods": recipe.horizon},
        "people": pd.DataFrame({"person": _names("K", recipe.people), "hours": DAYS_A_MONTH}),
        "skills": _skills(recipe, rates),
        "abilities": _abilities(recipe, abilities),
        "projects": _projects(recipe, windows),
        "demand": _demand(recipe, demand),
    }


def _skills(recipe: StaffingRecipe, random: Generator) -> pd.DataFrame:
    rates = _truncated_normal(random, recipe.skills, mean=800, sd=100)
    return pd.DataFrame({"skill": _names("S", recipe.skills), "external_rate": rates.round(2)})


def _abilities(recipe: StaffingRecipe, random: Generator) -> pd.DataFrame:
    people = np.arange(recipe.people)
    rank = random.random((recipe.people, recipe.skills))
    # First skills are dealt in turn, so that no skill lacks a holder while there are people left.
    rank[people, people % recipe.skills] = -1
    efficiency = _truncated_normal(random, rank.size, mean=1, sd=0.25).reshape(rank.shape)
    person = people.repeat(recipe.skills_each)
    skill = _lowest(rank, recipe.skills_each).ravel()
    return pd.DataFrame(
        {
            "person": _names("K", recipe.people)[person],
            "skill": _names("S", recipe.skills)[skill],
            "efficiency": efficiency[person, skill].round(3),
        }
    )


def _projects(recipe: StaffingRecipe, random: Generator) -> pd.DataFrame:
    # The paper draws starts from 1 to 7, which overruns its horizon once there is a window.
    starts = recipe.horizon - recipe.steps - recipe.window + 1
    earliest = 1 + (random.random(recipe.projects) * starts).astype(int)
    return pd.DataFrame(
        {
            "project": _names("P", recipe.projects),
            "earliest_start": earliest,
            "latest_start": earliest + recipe.window,
        }
    )


def _demand(recipe: StaffingRecipe, random: Generator) -> pd.DataFrame:
    skills = _skills_of_steps(recipe, random)
    project, step, _ = np.indices(skills.shape).reshape(3, -1)
    total = recipe.utilisation * recipe.people * recipe.horizon * DAYS_A_MONTH
    mean = total / skills.size * random.normal(1, SIZE_VARIATION, skills.size)
    skew = random.random(skills.size) if recipe.mixed_skew else recipe.skew
    # A triangle's mean is that of its corners, so this keeps the mean whatever the skew.
    width = 2 * recipe.spread * mean
    low = np.maximum(mean - width * (1 + skew) / 3, 0.0)
    return pd.DataFrame(
        {
            "project": _names("P", recipe.projects)[project],
            "step": step + 1,
            "skill": _names("S", recipe.skills)[skills.ravel()],
            "low": low.round(4),
            "hours": (low + skew * width).round(4),
            "high": (low + width).round(4),
        }
    )


def _skills_of_steps(recipe: StaffingRecipe, random: Generator) -> np.ndarray:
    """As [project, step, package]: each step needs two of its project's three skills."""
    of_project = _lowest(random.random((recipe.projects, recipe.skills)), SKILLS_PER_PROJECT)
    rank = random.random((recipe.projects, recipe.steps, of_project.shape[1]))
    return np.take_along_axis(of_project[:, None, :], _lowest(rank, SKILLS_PER_STEP), axis=2)


def _lowest(rank: np.ndarray, count: int) -> np.ndarray:
    """The positions of the lowest ranks along the last axis, in order of position."""
    return np.sort(rank.argsort()[..., :count])


def _truncated_normal(random: Generator, count: int, mean: float, sd: float) -> np.ndarray:
    """Cut off at two sds either side, as both of the paper's are."""
    draws = random.standard_normal(count)
    while (outside := np.abs(draws) > 2).any():
        draws[outside] = random.standard_normal(outside.sum())
    return mean + sd * draws


def _names(prefix: str, count: int) -> np.ndarray:
    return np.array([f"{prefix}{number}" for number in range(count)], dtype=object)
