"""`consultplan schema`: the instance format as a JSON Schema, for editors."""

from typing import Any

from consultplan import catalogue
from consultplan.intake import outline
from consultplan.intake.cells.amounts import AMOUNT
from consultplan.intake.cells.kinds import Choice, Kind, Number, When
from consultplan.intake.schema import TableSchema
from consultplan.spec import ModelSpec

_RENAMES = {
    "type": "object",
    "description": "Our column names and the file's headers, in pairs; or a header and `ignore`.",
    "additionalProperties": {"type": ["string", "number"]},
}


def json_schema() -> dict[str, Any]:
    """A draft-07 schema of every key, table and setting that an instance file may hold."""
    tables = catalogue.tables()
    calendar = {
        "unit": _value(outline.UNIT, "The length of a period."),
        "start": {"description": "The first day of period 1."},
        "periods": _value(outline.PERIODS, "How many periods to plan."),
    }
    properties = {
        "format": {"enum": list(outline.FORMATS)},
        "calendar": _closed(calendar),
        "variables": {"type": "object", "additionalProperties": _value(AMOUNT, "A shared draw.")},
        "columns": _closed(dict.fromkeys(tables, _RENAMES)),
        "decimal": _value(outline.DECIMAL, "The decimal mark, where a column leaves it open."),
        "date_order": _value(
            outline.DATE_ORDER, "Day or month first, where a column leaves it open."
        ),
        **{name: _table(schema) for name, schema in tables.items()},
        **{command: _settings(spec) for command, spec in catalogue.models().items()},
    }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "consultplan instance",
        **_closed(properties),
    }


def _closed(properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _value(kind: Kind, about: str) -> dict[str, Any]:
    if isinstance(kind, Choice):
        return {"description": about, "enum": list(kind.options)}
    if isinstance(kind, When):
        # Some YAML parsers turn a date into a type that JSON does not have.
        return {"description": about, "not": {"type": ["object", "array", "boolean"]}}
    schema: dict[str, Any] = {"description": about, "type": [*kind.json_types, "null"]}
    if isinstance(kind, Number):
        bounds = {
            "minimum": kind.least,
            "maximum": kind.most,
            "exclusiveMinimum": kind.above,
            "exclusiveMaximum": kind.below,
        }
        schema.update({key: bound for key, bound in bounds.items() if bound is not None})
        schema["pattern"] = r"\d"
    return schema


def _table(table: TableSchema) -> dict[str, Any]:
    row = _closed({column.name: _value(column.kind, column.about) for column in table.columns})
    if table.name == "demand":
        row["patternProperties"] = {r"\d": _value(AMOUNT, "Hours in this step or on this date.")}
    path = {"type": "string", "description": "A CSV or TSV file, book.xlsx#Sheet, or - for stdin."}
    rows = {"type": "array", "items": {"anyOf": [row, {"type": ["string", "number"]}]}}
    mapped = _closed({"file": path, "path": path, "columns": _RENAMES})
    return {"description": table.about, "anyOf": [path, rows, mapped]}


def _settings(spec: ModelSpec) -> dict[str, Any]:
    properties = {
        spelling: _value(item.kind, item.about)
        for item in spec.settings.declared().values()
        for spelling in (item.key, item.flag[2:])
    }
    return {"description": spec.question, **_closed(properties), "type": ["object", "null"]}
