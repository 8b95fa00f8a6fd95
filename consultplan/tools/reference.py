"""The input and output reference, written from the same declarations that check the input."""

from collections.abc import Iterable, Iterator, Sequence

from consultplan import catalogue
from consultplan.intake import limits
from consultplan.intake.schema import TableSchema
from consultplan.intake.usage import KEYS_ACT_THROUGH
from consultplan.settings import Options
from consultplan.spec import COMMON_FIGURES, ModelSpec
from consultplan.tools.readers import readers_in_words


def reference() -> str:
    """The Markdown of `docs/reference.md`."""
    return "\n\n".join(_blocks()) + "\n"


def _blocks() -> Iterator[str]:
    yield "# Reference"
    yield (
        "Every input column, setting, summary key and output column. "
        "`consultplan schema --markdown` writes this page; [input.md](input.md) and "
        "[output.md](output.md) give the rules around it."
    )
    yield "## Input tables"
    yield (
        '"Read by" names the commands whose answer a column can change. '
        "A run lists what it was given and did not use."
    )
    for table in catalogue.tables().values():
        yield from _input_table(table)
    yield "### Top-level keys"
    yield _table(("Key", "Read by"), ((f"`{k}`", readers_in_words(k)) for k in KEYS_ACT_THROUGH))
    for spec in catalogue.commands().values():
        yield from _command(spec)
    yield "## Limits"
    yield _table(
        ("What", "At most"), ((what, f"{most:,.0f}") for what, most in limits.DESCRIBED.items())
    )


def _input_table(table: TableSchema) -> Iterator[str]:
    yield f"### `{table.name}`"
    yield table.about
    yield _table(
        ("Column", "Holds", "Blank", "Meaning", "Read by"),
        (
            (
                f"`{c.name}`",
                c.kind.describe(),
                "required" if c.required else c.default,
                c.about,
                readers_in_words(f"{table.name}.{c.name}"),
            )
            for c in table.columns
        ),
    )


def _command(spec: ModelSpec) -> Iterator[str]:
    yield f"## `{spec.command}`"
    yield f"{spec.question} See [{spec.command}.md]({spec.command}.md)."
    yield _settings(spec.settings)
    yield _table(
        ("Summary key", "Meaning"),
        ((f"`{key}`", about) for key, about in ({**spec.figures, **COMMON_FIGURES}).items()),
    )
    for output in spec.outputs:
        yield f"**`{output.name}.csv`** {output.about}"
        yield _table(
            ("Column", "Meaning"), ((f"`{name}`", about) for name, about in output.columns.items())
        )
    if spec.generator:
        yield f"### `generate {spec.generator.name}`"
        yield spec.generator.about
        yield _settings(spec.generator.settings)


def _settings(options: type[Options]) -> str:
    rows = (
        (f"`{item.key}`", item.kind.describe(), item.default_in_words, item.about)
        for item in options.listed()
    )
    return _table(("Setting", "Holds", "Default", "Meaning"), rows)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines
    )
