"""`consultplan schema`: the instance format as a JSON Schema, for editors.

The reader takes a column or a choice in any case and spacing. Each is therefore given twice: as
it is declared, for an editor to offer, and as a pattern that fits its other spellings.
"""

from collections.abc import Iterable
from typing import Any

from consultplan import catalogue
from consultplan.intake import conventions, outline
from consultplan.intake.cells.amounts import AMOUNT
from consultplan.intake.cells.kinds import POSITIVE, YES_NO, Choice, Kind, Number, When
from consultplan.intake.layouts import NO_LAYOUT, layouts_for
from consultplan.intake.mapping.entries import FILE_KEYS
from consultplan.intake.mapping.parsing import DATE_ORDER, DECIMAL, ORIGINS, word_lists
from consultplan.intake.names import header_key
from consultplan.intake.schema import TableSchema
from consultplan.intake.sheets.wide import WIDE_TABLES
from consultplan.spec import ModelSpec

Schema = dict[str, Any]
_SCALAR: Schema = {"not": {"type": ["object", "array"]}}
"""Some YAML parsers turn a date into a type that JSON does not have, so types are ruled out."""
_TEXTS: Schema = {"anyOf": [_SCALAR, {"type": "array", "items": _SCALAR, "minItems": 1}]}
_NO_FIGURE = r"^\W*([Nn]\W?[Aa]|[Tt]\W?[Bb]\W?[CcDdAa])?\W*$"
_PATH = {
    "type": "string",
    "minLength": 1,
    "description": "A CSV, TSV or .ics file, book.xlsx#Sheet, or - for stdin. * fits several.",
}


def json_schema() -> Schema:
    """A draft-07 schema of every key, table and setting that an instance file may hold."""
    tables = catalogue.tables()
    calendar = {
        "unit": _value(outline.UNIT, "The length of a period."),
        "start": {"description": "The first day of period 1."},
        "periods": _value(outline.PERIODS, "How many periods to plan."),
    }
    holidays = {"anyOf": [_TEXTS, _open(_TEXTS)]}
    properties = {
        "format": {"enum": [*outline.FORMATS, *map(str, outline.FORMATS)]},
        "calendar": _closed(calendar),
        "variables": _open(_value(AMOUNT, "A shared draw.")),
        "columns": _closed(dict.fromkeys(tables, _link("columns"))),
        **_habits(),
        **{key: _value(kind, about) for key, (kind, about) in conventions.DECLARED.items()},
        "holidays": {"description": "A code or an .ics file, or one for each office.", **holidays},
        **{name: _table(schema) for name, schema in tables.items()},
        **{command: _settings(spec) for command, spec in catalogue.commands().items()},
    }
    definitions = {"columns": _columns(), "values": _translation()}
    for name, schema in tables.items():
        definitions |= {f"{name}-row": _row(schema), f"{name}-source": _source(name)}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "consultplan instance",
        **_closed(properties),
        "type": "object",
        "allOf": [_rows_unless_renamed(name) for name in tables],
        "definitions": definitions,
    }


def _closed(properties: Schema) -> Schema:
    return {"type": ["object", "null"], "properties": properties, "additionalProperties": False}


def _open(values: Schema) -> Schema:
    return {"type": ["object", "null"], "additionalProperties": values}


def _link(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _spellings(words: Iterable[str]) -> str:
    """A pattern for any text with the `header_key` of one of the words."""
    forms = (r"[\W_]*".join(f"[{c.upper()}{c}]" for c in header_key(word)) for word in words)
    return rf"^[\W_]*({'|'.join(forms)})[\W_]*(\(.*\)|\[.*\])?$"


def _value(kind: Kind, about: str) -> Schema:
    if isinstance(kind, Choice):
        spelled = {"type": "string", "pattern": f"{_spellings(kind.options)}|^$"}
        return {"description": about, "anyOf": [{"enum": [*kind.options, None]}, spelled]}
    if isinstance(kind, When):
        return {"description": about, "not": {"type": ["object", "array", "boolean"]}}
    schema: Schema = {"description": about, "type": [*kind.json_types, "null"]}
    if isinstance(kind, Number):
        bounds = {
            "minimum": kind.least,
            "maximum": kind.most,
            "exclusiveMinimum": kind.above,
            "exclusiveMaximum": kind.below,
        }
        schema.update({key: bound for key, bound in bounds.items() if bound is not None})
    if type(kind) is Number:  # Its subclasses also read words, such as `half a day`.
        schema["pattern"] = rf"\d|{_NO_FIGURE}"
    return schema


def _habits() -> Schema:
    return {
        "decimal": _value(DECIMAL, "The decimal mark, where a column leaves it open."),
        "date_order": _value(DATE_ORDER, "Day or month first, where a column leaves it open."),
    }


def _table(table: TableSchema) -> Schema:
    source = _link(f"{table.name}-source")
    listed = {"type": "array", "items": {"if": _has_any(FILE_KEYS), "then": source}}
    return {"description": table.about, "anyOf": [_PATH, listed, source]}


def _has_any(keys: Iterable[str]) -> Schema:
    return {"type": "object", "anyOf": [{"required": [key]} for key in keys]}


def _rows_unless_renamed(table: str) -> Schema:
    """A row's keys are the table's columns, unless `columns` gives them other names."""
    row = {"anyOf": [_has_any(FILE_KEYS), _link(f"{table}-row"), {"type": ["string", "number"]}]}
    renamed = {"properties": {"columns": _has_any([table])}, "required": ["columns"]}
    return {"if": renamed, "else": {"properties": {table: {"items": row}}}}


def _row(table: TableSchema) -> Schema:
    properties = {column.name: _value(column.kind, column.about) for column in table.columns}
    patterns = {
        _spellings([name]): _link(f"{table.name}-row/properties/{name}") for name in properties
    }
    needed = {column.name: _spellings([column.name]) for column in table.columns if column.required}
    for name in needed:
        properties[name] = {"allOf": [properties[name], {"not": {"enum": [None, ""]}}]}
    if table.name in WIDE_TABLES:
        patterns[r"\d"] = _value(table.column("hours").kind, "Hours in this step or on this date.")
        needed["hours"] += r"|\d"
    present = [{"not": {"propertyNames": {"not": {"pattern": key}}}} for key in needed.values()]
    row = {**_closed(properties), "type": "object", "patternProperties": patterns}
    return row | ({"allOf": present} if present else {})


def _source(table: str) -> Schema:
    file = {"anyOf": [_PATH, {"type": "array"}]}
    test = {"anyOf": [_TEXTS, _closed({"not": _TEXTS})]}
    layout = Choice(*layouts_for(table), NO_LAYOUT)
    keys = {
        **dict.fromkeys(FILE_KEYS, file),
        "sheet": {"description": "A sheet of the workbook, or a list of them.", **_TEXTS},
        "newest": _value(YES_NO, "Of the files that * fits, read only the newest."),
        "layout": _value(layout, "The tool that exported it; blank to go by its header."),
        "columns": _link("columns"),
        "where": {"description": "Keep the rows that have these cells.", **_open(test)},
        "encoding": _value(*conventions.DECLARED["encoding"]),
        **_habits(),
        "reverse": _value(YES_NO, "Read the rows from the last to the first."),
        "week_numbers": _value(YES_NO, "`Week 9` is the ninth week of the year."),
    }
    if table == "projects":
        keys["exchange"] = _open(_value(POSITIVE, "What one of this currency is worth."))
    return {**_closed(keys), **_has_any(FILE_KEYS)}


def _columns() -> Schema:
    abouts = {
        "from": "A header; or several, of which the first filled one counts.",
        "join": "Headers whose cells are put together.",
        "match": "Headers, of which the first that names a known person or project counts.",
        "constant": "The same value for every row.",
        "with": "What `join` puts between the cells; a space if blank.",
        "within": "For `match`: the header of the client.",
        "split": "The mark that parts several names in a cell.",
        "unit": "The unit of bare figures, such as seconds, days, % or FTE.",
    }
    keys = {key: {"description": about, **_TEXTS} for key, about in abouts.items()}
    rule = _closed({**keys, "values": _link("values")})
    rule["not"] = {"anyOf": [{"required": [a, b]} for a in ORIGINS for b in ORIGINS if a < b]}
    about = "Our column names, each with a header or a rule; or a header and `ignore`."
    return {"description": about, **_open({"anyOf": [_TEXTS, rule]})}


def _translation() -> Schema:
    forms = [
        {"enum": list(word_lists())},
        _open(_TEXTS),
        {"type": "array", "items": _link("values")},
    ]
    return {"description": "Their words and ours, or the name of a word list.", "anyOf": forms}


def _settings(spec: ModelSpec) -> Schema:
    properties = {
        spelling: _value(item.kind, item.about)
        for item in spec.settings.declared().values()
        for spelling in (item.key, item.flag[2:])
    }
    return {"description": spec.question, **_closed(properties)}
