"""`consultplan generate`: random instances for trials and benchmarks."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from consultplan.spec import GeneratorSpec

from .flags import Debug, given, with_settings
from .streams import emit

InstanceOut = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Folder to write. Default: out/generated-KIND."),
]


def generate_command(spec: GeneratorSpec) -> Callable[..., None]:
    """The Typer command that runs one generator, with a flag for each of its settings."""

    def command(out: InstanceOut = None, debug: Debug = False, **flags: Any) -> None:
        from consultplan.output.instances import save_generated

        settings = spec.settings.of(**given(flags))
        content = import_module(spec.module).generate(settings)
        path = save_generated(content, out or Path("out", f"generated-{spec.name}"))
        emit(f"{path}\n")

    return with_settings(command, spec.settings)
