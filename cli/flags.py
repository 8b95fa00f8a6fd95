"""Declared settings as command-line flags."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from consultplan.errors import Fault, InputError
from consultplan.intake.cells.kinds import Choice, ListOf, Number, YesNo
from consultplan.settings import DeclaredSetting, Options

InstancePath = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="The instance file, or - for standard input.")
]
Debug = Annotated[
    bool, typer.Option("--debug", help="Show the traceback of an error.", rich_help_panel="Run")
]
Quiet = Annotated[
    bool,
    typer.Option("--quiet", "-q", help="No progress or notes on stderr.", rich_help_panel="Output"),
]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a setting, calendar.KEY, variables.NAME or TABLE.NAME.COLUMN.",
        rich_help_panel="What if",
    ),
]


def output_option(flag: str, about: str, metavar: str | None = None) -> Any:
    """An option that `--help` lists under Output. `about` should state its default."""
    return typer.Option(
        flag, help=about, metavar=metavar, rich_help_panel="Output", show_default=False
    )


ExcelCsv = Annotated[
    bool, output_option("--excel-csv", "Mark CSV files as UTF-8, so that Excel shows accents.")
]


def with_settings(command: Callable[..., None], options: type[Options]) -> Callable[..., None]:
    """Replace the command's `**flags` with one flag per setting. Flags not given are None.

    A parameter of the command's own stands in for the setting of the same name.
    """
    signature = inspect.signature(command)
    own = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    listed = [item for item in options.listed() if item.name not in signature.parameters]
    parameters = [own[0]]
    parameters += [(_argument if i.name == options.argument else _parameter)(i) for i in listed]
    parameters += [p.replace(kind=p.KEYWORD_ONLY) for p in own[1:]]
    command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _argument(item: DeclaredSetting) -> inspect.Parameter:
    argument = typer.Argument(help=item.about, metavar=item.metavar, show_default=False)
    annotation = Annotated[str | None, argument]
    return inspect.Parameter(
        item.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _parameter(item: DeclaredSetting) -> inspect.Parameter:
    # Values stay text here, so that flags and the instance file are read by the same rules.
    flag, about = item.flag, item.about.replace("`", "")
    value_type: Any = list[str] | None if isinstance(item.kind, ListOf) else str | None
    choices = item.kind.options if isinstance(item.kind, Choice) else ()
    if isinstance(item.kind, YesNo):
        flag, value_type = f"{flag}/--no-{flag[2:]}", bool | None
    if choices:
        about += f" One of: {', '.join(choices)}."
    if default := item.default_in_words:
        about += f" Default: {default}."
    option = typer.Option(
        flag,
        help=about,
        metavar=None if isinstance(item.kind, YesNo) else item.metavar or _metavar(item),
        show_default=False,
        rich_help_panel=item.panel,
        autocompletion=(lambda: list(choices)) if choices else None,
    )
    annotation = Annotated[value_type, option]
    return inspect.Parameter(
        item.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _metavar(item: DeclaredSetting) -> str:
    if isinstance(item.kind, Number):
        return "N" if item.kind.whole else "X"
    return "NAME" if isinstance(item.kind, Choice) else "TEXT"


def given(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags that the user typed, so that the rest cannot override the instance file."""
    return {name: value for name, value in flags.items() if value not in (None, [])}


def pairs(texts: list[str] | None, flag: str) -> dict[str, str]:
    """KEY=VALUE flags as a mapping."""
    found = {}
    for text in texts or ():
        key, equals, value = text.partition("=")
        if not (equals and key.strip()):
            raise InputError(Fault("must be written as KEY=VALUE", flag, value=text or " "))
        if key.strip() in found:
            raise InputError(Fault("is given twice", flag, value=key))
        found[key.strip()] = value
    return found
