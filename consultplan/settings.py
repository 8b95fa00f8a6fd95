"""Settings are declared once; checks, flags, `--help` and the reference follow from that."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Self

from consultplan.errors import Fault, did_you_mean, raise_any
from consultplan.intake.cells.kinds import (
    NOT_NEGATIVE,
    POSITIVE,
    TEXT,
    Choice,
    Kind,
    ListOf,
    Number,
)
from consultplan.intake.cells.numbers import CellError
from consultplan.wording import setting_value


def setting(
    default: Any,
    kind: Kind,
    about: str,
    metavar: str = "",
    panel: str = "Model",
    *,
    format_2: Any = ...,
) -> Any:
    """Declare a field of a settings class. A default of None means "not given".

    `format_2` is the default for an instance of format 2, where that differs.
    """
    metadata = {"kind": kind, "about": about, "metavar": metavar, "panel": panel}
    metadata["format_2"] = default if format_2 is ... else format_2
    return field(default=default, metadata=metadata)


@dataclass(frozen=True)
class DeclaredSetting:
    """One setting as `setting` declared it. `panel` is its section of `--help`."""

    name: str
    default: Any
    kind: Kind
    about: str
    metavar: str
    panel: str
    format_2: Any

    @property
    def default_in_words(self) -> str:
        """Such as `profit (steady under format 2)`; blank when it has no default."""
        first, second = setting_value(self.default), setting_value(self.format_2)
        if first == second:
            return first
        return f"{first or 'none'} ({second or 'none'} under format 2)"

    @property
    def key(self) -> str:
        """Its name in an instance file: `from` for the field `from_`."""
        return self.name.rstrip("_")

    @property
    def flag(self) -> str:
        """Its name on the command line, such as `--time-limit`."""
        return flag_of(self.name)


@dataclass(frozen=True)
class Given:
    """A setting's value as the user wrote it, and where."""

    value: Any
    source: str = ""
    line: int | None = None


def flag_of(name: str) -> str:
    """The flag for a field's name: `--time-limit` for `time_limit`, `--from` for `from_`."""
    return "--" + name.rstrip("_").replace("_", "-")


@dataclass(frozen=True, kw_only=True)
class Options:
    """A set of declared settings. `given` names those that the user chose."""

    given: frozenset[str] = field(default=frozenset(), compare=False, repr=False)

    argument: ClassVar[str | None] = None
    """The setting that the command line takes after the instance, without a flag."""

    @classmethod
    def declared(cls) -> dict[str, DeclaredSetting]:
        """Every setting's declaration, by field name."""
        return {
            item.name: DeclaredSetting(item.name, item.default, **item.metadata)
            for item in fields(cls)
            if item.metadata
        }

    @classmethod
    def listed(cls) -> list[DeclaredSetting]:
        """The declarations as `--help` and the reference order them: the model's own first."""
        return sorted(cls.declared().values(), key=lambda item: item.panel != "Model")

    @classmethod
    def field_name(cls, key: str) -> str | None:
        """The field that a key such as `time-limit` or `from` stands for."""
        plain = key.strip().replace("-", "_")
        return next((name for name in (plain, plain + "_") if name in cls.declared()), None)

    @classmethod
    def of(cls, **values: Any) -> Self:
        """Checked settings from Python values."""
        return cls.parse({key: Given(value) for key, value in values.items()})

    @classmethod
    def parse(cls, entries: Mapping[str, Given], format: int = 1) -> Self:
        """Read and check what the user gave; of two spellings of a key, the later wins.

        The rest take the defaults of the instance's `format`.
        """
        declared, values, faults = cls.declared(), {}, []
        for key, entry in entries.items():
            if (name := cls.field_name(key)) is None:
                faults.append(cls.unknown(key, entry))
            elif entry.value is not None and entry.value != "":
                try:
                    values[name] = _read(declared[name].kind, entry.value)
                except CellError as error:
                    is_list = isinstance(entry.value, list | tuple)
                    text = "; ".join(map(str, entry.value)) if is_list else str(entry.value)
                    faults.append(Fault(str(error), entry.source, entry.line, key, text))
        raise_any(faults)
        defaults = {name: item.format_2 for name, item in declared.items() if format >= 2}
        settings = cls(given=frozenset(values), **defaults | values)
        raise_any(Fault(conflict) for conflict in settings.conflicts())
        return settings

    @classmethod
    def unknown(cls, key: str, entry: Given) -> Fault:
        """The fault for a key that is no setting, with the nearest one as a hint."""
        hint = did_you_mean(key, (name.rstrip("_") for name in cls.declared()))
        return Fault(f"is not a known setting{hint}", entry.source, entry.line, value=key)

    def conflicts(self) -> Iterator[str]:
        """Why some given settings could not take effect together."""
        yield from ()

    def without_effect(self, *names: str, unless: bool, because: str) -> Iterator[str]:
        """A conflict for each of `names` that was given although it would do nothing."""
        for name in names:
            if name in self.given and not unless:
                yield f"{name.rstrip('_')} ({flag_of(name)}) has no effect {because}"


def _read(kind: Kind, value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return kind.parse(str(value).strip())
    if not isinstance(kind, ListOf):
        raise CellError("must be one value, not a list")
    return tuple(item for part in value for item in kind.parse(str(part).strip()))


_MANY = ListOf(TEXT)


@dataclass(frozen=True, kw_only=True)
class BaseSettings(Options):
    """What every planning command accepts."""

    seed: int = setting(0, Number(least=0, whole=True), "Seed of every random draw.", "N", "Run")
    time_limit: float = setting(600.0, POSITIVE, "Seconds for the whole run.", "S", "Run")
    solver: str = setting(
        "cbc",
        Choice("cbc", "highs"),
        "The MILP solver. Unless it is given, a search may use the faster one for its own steps.",
        panel="Run",
    )
    jobs: int | None = setting(
        None,
        Number(least=1, whole=True),
        "Cores to use; the plan is the same with any number. Unless given, all, up to 4.",
        "N",
        "Run",
    )
    gap: float = setting(
        0.0, Number(least=0, below=1), "Call a plan optimal when proven this close.", panel="Run"
    )
    today: str | None = setting(
        None,
        TEXT,
        "Roll the calendar to the period that holds this date; `now` reads the clock.",
        "DATE",
        "Run",
    )
    without: tuple[str, ...] = setting(
        (), _MANY, "Plan without a person; PERSON@FROM..TO for long leave.", "PERSON", "What if"
    )
    win: tuple[str, ...] = setting((), _MANY, "Take a deal as won.", "PROJECT", "What if")
    lose: tuple[str, ...] = setting((), _MANY, "Take a project out.", "PROJECT", "What if")
    hire: tuple[str, ...] = setting(
        (),
        _MANY,
        "Add a typical person with a skill, from a date or period.",
        "SKILL@DATE",
        "What if",
    )

    reads_win_probability: ClassVar[bool] = True
    takes_teams: ClassVar[bool] = False
    """`--from` may name a plan of `assign-staff`, which chooses no projects or starts."""
    rolls_calendar: ClassVar[bool] = True
    """False for a model that keeps its own time, and reads `today` itself."""


@dataclass(frozen=True, kw_only=True)
class FirmSettings(BaseSettings):
    """For commands that weigh demand against capacity."""

    scale_capacity: float = setting(1.0, NOT_NEGATIVE, "Multiply everyone's hours.", "X", "What if")
    scale_demand: float = setting(1.0, NOT_NEGATIVE, "Multiply all demand.", "X", "What if")

    @property
    def takes_hours_away(self) -> bool:
        """A what-if leaves somebody on the staff with fewer hours than the files give them."""
        return self.scale_capacity < 1 or any(".." in spec for spec in self.without)


@dataclass(frozen=True, kw_only=True)
class ChainedSettings(FirmSettings):
    """For commands that can build on another command's plan."""

    from_: str | None = setting(
        None, TEXT, "Take a portfolio or a staff-projects schedule as given.", "DIR", "Other plans"
    )


def effort_setting() -> Any:
    """`--effort`, for commands that search. `solver.budget` turns it into work."""
    return setting(1.0, POSITIVE, "Multiply the work spent on search and proof.", "X", "Run")


def previous_setting() -> Any:
    """`--previous`, for commands that can keep close to an earlier plan."""
    return setting(
        None, TEXT, "Change this earlier plan as little as possible.", "DIR", "Other plans"
    )


def scale_spread_setting() -> Any:
    """`--scale-spread`, for commands that read the uncertainty in demand."""
    return setting(
        1.0, NOT_NEGATIVE, "Stretch each distribution of demand about its mean.", "X", "What if"
    )


def spread_setting() -> Any:
    """`--spread`, for the same commands. `firm/estimates` acts on it."""
    about = "A plain total's range: from past `estimates`, from other firms, or none."
    return setting("learnt", Choice("learnt", "typical", "typed"), about)
