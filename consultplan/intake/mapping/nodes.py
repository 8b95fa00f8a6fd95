"""Typed values out of a YAML tree, with every fault gathered on the way."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from consultplan.errors import Fault, did_you_mean
from consultplan.intake.cells.kinds import Kind
from consultplan.intake.cells.numbers import CellError
from consultplan.intake.files.document import YamlNode


@dataclass(frozen=True)
class NodeReader:
    """Reads one document's nodes. Nothing raises: what is wrong is added to `faults`."""

    label: str
    faults: list[Fault]

    def mapping(
        self, node: YamlNode | None, what: str, known: Iterable[str] | None
    ) -> dict[str, YamlNode]:
        """The node's entries, less any whose key is not `known`."""
        if node is None or node.value == "":
            return {}
        if not isinstance(node.value, dict):
            self.fault(node, "", f"cannot be {what}, which holds `key: value` pairs")
            return {}
        allowed = list(node.value if known is None else known)
        for key in node.value.keys() - set(allowed):
            hint = did_you_mean(key, allowed) or f"; it takes {', '.join(allowed)}"
            rule = f"is not a key of {what}{hint}"
            self.faults.append(Fault(rule, self.label, node.value[key].line, value=key))
        return {key: item for key, item in node.value.items() if known is None or key in allowed}

    def value(
        self, keys: Mapping[str, YamlNode], key: str, kind: Kind, required: bool = False
    ) -> Any:
        """One entry's typed value; None if it is absent or bad."""
        if key not in keys or not (keys[key].text or required):
            return None
        try:
            return kind.parse(keys[key].text)
        except CellError as error:
            self.fault(keys[key], key, str(error))
            return None

    def texts(self, node: YamlNode, key: str) -> tuple[str, ...]:
        """One text, or a list of them."""
        items = node.value if isinstance(node.value, list) else [node]
        if not items or not all(isinstance(item.value, str) for item in items):
            self.fault(node, key, "must be a text, or a list of texts")
        return tuple(item.text for item in items)

    def fault(self, node: YamlNode, key: str, rule: str) -> None:
        """Record what is wrong with a node."""
        self.faults.append(Fault(rule, self.label, node.line, key, node.text))
