"""YAML as a tree of text with line numbers. Columns and settings give the text its type."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import yaml

from consultplan.errors import Fault, InputError, raise_any
from consultplan.intake import limits

_BLANKS = ("", "~", "null", "Null", "NULL")
_MERGE = "<<"
_BACKSLASH = (
    "has a backslash between double quotes, where YAML takes it for an escape; write the path "
    "with forward slashes (C:/Users/me/people.csv), or between single quotes"
)
# What YAML makes of a backslash before t, n, r, a, b, e, f, v, N, L, P or a digit 0.
_ESCAPED = r"[\x00-\x1f\x85\u2028\u2029]"
_MANGLED_PATH = re.compile(
    rf"^[A-Za-z]:{_ESCAPED}|{_ESCAPED}.{{0,200}}\.(?:csv|tsv|xls.?|ods|ics)$"
)


@dataclass(frozen=True, slots=True)
class YamlNode:
    """A piece of text, a list or a mapping, with the line where it stands."""

    value: "str | list[YamlNode] | dict[str, YamlNode]"
    line: int | None = None
    size: int = 1
    """How many values it holds with every alias expanded."""
    depth: int = 0

    @property
    def text(self) -> str:
        """The node as one cell: a list is joined with semicolons."""
        if isinstance(self.value, str):
            return self.value
        if isinstance(self.value, list):
            return ";".join(item.text for item in self.value)
        return "{" + ", ".join(f"{key}: {item.text}" for key, item in self.value.items()) + "}"


def parse_yaml(text: str, source: str) -> YamlNode:
    """The tree of one YAML document. Duplicate keys, custom tags and alias bombs are refused."""
    events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    try:
        return _Composer(events, source).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        if re.search("escape|hexa?decimal", error.problem or ""):
            raise InputError(Fault(_BACKSLASH, source, line)) from None
        tabs = " (indent with spaces, not tabs)" if "\t" in text else ""
        raise InputError(Fault(f"is not valid YAML: {error.problem}{tabs}", source, line)) from None
    except yaml.YAMLError as error:
        cause = str(error).splitlines()[0]
        raise InputError(Fault(f"is not valid YAML: {cause}", source)) from None


class _Composer:
    """Builds from events, so that limits apply before anything is expanded."""

    def __init__(self, events: Iterator[Any], source: str) -> None:
        self._events, self._source = iter(events), source
        self._anchors: dict[str, YamlNode] = {}
        self._faults: list[Fault] = []
        self._values = 0

    def document(self) -> YamlNode:
        roots = [
            self._node(next(self._events), 0)
            for event in self._events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        roots = [root for root in roots if root.value != ""]
        if len(roots) > 1:
            raise self._error("holds a second YAML document; keep one", roots[1].line)
        raise_any(self._faults)
        return roots[0] if roots else YamlNode("")

    def _node(self, event: Any, depth: int) -> YamlNode:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(f"*{event.anchor} names no finished anchor before it", line)
            node = self._anchors[str(event.anchor)]
            self._count(node.size, depth + node.depth, line)
            return node
        self._count(1, depth, line)
        if event.tag and not event.tag.removeprefix("tag:yaml.org,2002:").isalpha():
            raise self._error(f"the YAML tag {event.tag} is not allowed", line)
        if isinstance(event, yaml.ScalarEvent):
            if event.style == '"' and _MANGLED_PATH.search(event.value[:1000]):
                raise self._error(_BACKSLASH, line)
            blank = not event.style and event.value in _BLANKS
            node = YamlNode("" if blank else event.value.strip(), line)
        else:
            node = self._collection(event, depth, line)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _collection(self, event: Any, depth: int, line: int) -> YamlNode:
        items, before = [], self._values
        while not isinstance(inner := next(self._events), yaml.CollectionEndEvent):
            items.append(self._node(inner, depth + 1))
        value = items if isinstance(event, yaml.SequenceStartEvent) else self._mapping(items)
        deepest = max((item.depth for item in items), default=0)
        return YamlNode(value, line, 1 + self._values - before, deepest + 1)

    def _mapping(self, items: list[YamlNode]) -> dict[str, YamlNode]:
        entries: dict[str, YamlNode] = {}
        for key, item in zip(items[::2], items[1::2], strict=True):
            if key.text in entries:
                rule = f"is a duplicate key; it is also on line {entries[key.text].line}"
                self._faults.append(Fault(rule, self._source, key.line, value=key.text))
            entries[key.text] = YamlNode(item.value, key.line, item.size, item.depth)
        if (merged := entries.pop(_MERGE, None)) is None:
            return entries
        for base in merged.value if isinstance(merged.value, list) else [merged]:
            if not isinstance(base.value, dict):
                raise self._error("<< must merge a mapping", merged.line)
            entries = {**base.value, **entries}
        return entries

    def _count(self, values: int, depth: int, line: int) -> None:
        self._values += values
        if depth > limits.YAML_DEPTH:
            raise self._error(f"is nested deeper than the limit of {limits.YAML_DEPTH}", line)
        if self._values > limits.YAML_VALUES:
            rule = f"holds more than the limit of {limits.YAML_VALUES:,} values, aliases expanded"
            raise self._error(rule, line)

    def _error(self, rule: str, line: int | None) -> InputError:
        return InputError(Fault(rule, self._source, line))


def from_python(value: Any) -> YamlNode:
    """The same tree from dicts, lists and DataFrames."""
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        value = value.astype(object).where(value.notna(), None).to_dict("records")
    if isinstance(value, Mapping):
        return YamlNode({str(key): from_python(item) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return YamlNode([from_python(item) for item in value])
    return YamlNode("" if value is None else str(value).strip())
