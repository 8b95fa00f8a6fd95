"""Everything that a program can rely on, as a set of lines.

At a release, `python tests/released/surface.py > tests/released/format-N/surface.txt` records it.
"""

import dataclasses
import inspect
from importlib import import_module

import typer
from consultplan_cli.app import build_app

import consultplan
from consultplan import catalogue, errors

MODEL_NAMES = ("Settings", "Problem", "build_problem", "solve")


def command_lines(command, path="consultplan"):
    yield f"command {path}"
    for parameter in command.params:
        if parameter.param_type_name == "option":
            yield from (f"flag {path} {f}" for f in (*parameter.opts, *parameter.secondary_opts))
    for name, below in getattr(command, "commands", {}).items():
        yield from command_lines(below, f"{path} {name}")


def model_lines(spec):
    for name, declared in spec.settings.declared().items():
        yield f"setting {spec.command} {name}"
        for option in getattr(declared.kind, "options", ()):
            yield f"setting {spec.command} {name}={option}"
    yield from (f"key {spec.command} {key}" for key in spec.figures)
    for table in spec.outputs:
        yield from (f"output {spec.command} {table.name}.{column}" for column in table.columns)
    for name in MODEL_NAMES:
        if hasattr(import_module(spec.package), name):
            yield f"python {spec.package}.{name}"


def python_lines(name, thing):
    yield f"python {name}"
    if inspect.isclass(thing):
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        members = {*vars(thing), *(field.name for field in fields)}
        yield from (f"python {name}.{member}" for member in members if member[0] != "_")
        return
    for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"python {name}({parameter.name}, at {place})"
        elif parameter.kind is parameter.KEYWORD_ONLY:
            yield f"python {name}({parameter.name}=)"


def surface():
    lines = set(command_lines(typer.main.get_command(build_app())))
    for spec in catalogue.models().values():
        lines |= set(model_lines(spec))
    for table in catalogue.tables().values():
        lines |= {f"input {table.name}.{column}" for column in table.column_names}
    for name in consultplan.__all__:
        lines |= set(python_lines(f"consultplan.{name}", getattr(consultplan, name)))
    for name, thing in vars(errors).items():
        code = thing if name.startswith("EXIT_") else getattr(thing, "exit_code", None)
        if code is not None:
            lines.add(f"exit {name} {code}")
    return lines


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
