"""The commands, gathered into one Typer app."""

from typing import Annotated

import typer

from consultplan import __version__, catalogue

from . import tools
from .flags import Debug
from .generate import generate_command
from .planning import planning_command
from .streams import emit
from .sweep import sweep_command
from .weekly import weekly_command


def build_app() -> typer.Typer:
    """The tools, and for each model a planning command, a sweep and its generator, if any."""
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    generators = typer.Typer(no_args_is_help=True, help="Write a random instance.")
    sweeps = typer.Typer(no_args_is_help=True, help="Run a command over a grid of values.")
    for spec in sorted(catalogue.commands().values(), key=lambda spec: not spec.runs_models):
        command = weekly_command(spec) if spec.runs_models else planning_command(spec)
        app.command(spec.command, help=spec.question, rich_help_panel="Plan")(command)
    for spec in catalogue.models().values():
        sweeps.command(spec.command, help=spec.question)(sweep_command(spec))
        if generator := spec.generator:
            generators.command(generator.name, help=generator.about)(generate_command(generator))
    for tool in (tools.init, tools.check, tools.accept, tools.compare, tools.schema):
        app.command(rich_help_panel="Tools")(tool)
    app.add_typer(sweeps, name="sweep", rich_help_panel="Tools")
    app.add_typer(generators, name="generate", rich_help_panel="Tools")
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        emit(f"consultplan {__version__}\n")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
    debug: Debug = False,
) -> None:
    """Plan a consulting firm's people, projects and deals from one set of files."""
