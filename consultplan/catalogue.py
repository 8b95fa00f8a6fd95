"""The models, and every input table that they know between them."""

from dataclasses import replace
from functools import cache
from importlib import import_module

from consultplan.errors import InputError, did_you_mean
from consultplan.intake.schema import TableSchema
from consultplan.intake.tables.firm import FIRM_TABLES
from consultplan.spec import ModelSpec

_PACKAGES = ("staffing", "assignment", "improvements", "portfolio", "eta", "forecast")
_OTHER_PACKAGES = ("learning", "weekly.bid", "weekly.monday")


@cache
def models() -> dict[str, ModelSpec]:
    """Each model's declarations by command name, in the order of `--help`."""
    return _declared_in(_PACKAGES)


@cache
def commands() -> dict[str, ModelSpec]:
    """The models, and the other commands that give a `Result` but are no plan of their own."""
    return models() | _declared_in(_OTHER_PACKAGES)


def _declared_in(packages: tuple[str, ...]) -> dict[str, ModelSpec]:
    specs = (import_module(f"consultplan.{package}.spec").SPEC for package in packages)
    return {spec.command: spec for spec in specs}


def model(command: str) -> ModelSpec:
    """One command's declarations; an unknown name is an `InputError` with a hint."""
    if command not in commands():
        raise InputError(f"{command!r} is not a command{did_you_mean(command, commands())}")
    return commands()[command]


@cache
def tables() -> dict[str, TableSchema]:
    """Every input table by name: the firm's, with the columns that models add, and models' own."""
    schemas = {table.name: table for table in FIRM_TABLES}
    for spec in models().values():
        schemas.update({table.name: table for table in spec.tables})
        for name, columns in spec.columns.items():
            schemas[name] = replace(schemas[name], columns=schemas[name].columns + columns)
    return schemas
