"""A mapping's keys, as an instance file or a layout writes them, into a `Recipe`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from consultplan.errors import did_you_mean
from consultplan.intake.cells.kinds import POSITIVE, YES_NO, Choice
from consultplan.intake.cells.units import read_measure
from consultplan.intake.conventions import ENCODING
from consultplan.intake.files.document import YamlNode, parse_yaml
from consultplan.intake.files.headers import IGNORE
from consultplan.intake.mapping.nodes import NodeReader
from consultplan.intake.mapping.recipe import ColumnRule, Recipe, RowFilter
from consultplan.intake.names import header_key

DECIMAL = Choice("point", "comma")
DATE_ORDER = Choice("dmy", "mdy")
RECIPE_KEYS = (
    *("columns", "where", "layout", "encoding"),
    *("decimal", "date_order", "exchange", "reverse", "week_numbers"),
)
ORIGINS = ("from", "join", "match", "constant")
RULE_KEYS = (*ORIGINS, "with", "within", "split", "unit", "values")


@cache
def word_lists() -> dict[str, tuple[tuple[str, str], ...]]:
    """The translations that `values` may name, each as pairs of a word and its meaning."""
    text = (files("consultplan.intake.mapping") / "words.yaml").read_text("utf-8")
    nodes = NodeReader("words.yaml", [])
    return {
        name: tuple(
            (word, meaning)
            for meaning, words in nodes.mapping(node, name, None).items()
            for word in nodes.texts(words, meaning)
        )
        for name, node in nodes.mapping(parse_yaml(text, nodes.label), "", None).items()
    }


@dataclass(frozen=True)
class RecipeParser:
    """Reads the mappings of one table."""

    nodes: NodeReader
    table: str
    columns: tuple[str, ...]
    optional: bool = False
    """It reads a layout, whose headers a file may lack."""

    def recipe(self, keys: Mapping[str, YamlNode], shared: YamlNode | None = None) -> Recipe:
        """`shared` is the table's entry under the instance's own `columns` key."""
        rules: dict[str, ColumnRule] = {}
        renames: dict[str, str] = {}
        for node in (shared, keys.get("columns")):
            self._read_columns(node, rules, renames)
        rates = self.nodes.mapping(keys.get("exchange"), "`exchange`", None)
        return Recipe(
            rules,
            renames,
            tuple(self._filters(keys.get("where"))),
            keys["layout"].text.casefold() if "layout" in keys else "",
            self.nodes.value(keys, "encoding", ENCODING) or "",
            self.nodes.value(keys, "decimal", DECIMAL) or "",
            self.nodes.value(keys, "date_order", DATE_ORDER) or "",
            {code.upper(): self.nodes.value(rates, code, POSITIVE, True) or 1.0 for code in rates},
            bool(self.nodes.value(keys, "reverse", YES_NO)),
            bool(self.nodes.value(keys, "week_numbers", YES_NO)),
        )

    def _read_columns(
        self, node: YamlNode | None, rules: dict[str, ColumnRule], renames: dict[str, str]
    ) -> None:
        """A plain pair may be written either way round: whichever side is ours is the column."""
        ours = {header_key(name): name for name in self.columns}
        for key, item in self.nodes.mapping(node, f"`columns` of `{self.table}`", None).items():
            plain, column = isinstance(item.value, str), ours.get(header_key(key))
            if column and (self.optional or not plain):
                rules[column] = self._rule(key, item)
            elif item.text == IGNORE:
                renames.setdefault(key, IGNORE)
            elif item.text in self.columns and key not in self.columns:
                renames[key] = item.text
            elif column and item.text in renames and renames[item.text] != column:
                rules[column] = self._rule(key, item)  # One header feeds two columns.
            elif column:
                renames[item.text] = column
            elif plain and header_key(item.text) in ours:
                renames[key] = ours[header_key(item.text)]
            else:
                hint = did_you_mean(key, self.columns) or did_you_mean(item.text, self.columns)
                self.nodes.fault(item, key, f"maps to no column of `{self.table}`{hint}")

    def _rule(self, column: str, node: YamlNode) -> ColumnRule:
        keys = {"from": node}
        if isinstance(node.value, dict):
            keys = self.nodes.mapping(node, f"the column `{column}`", RULE_KEYS)
        how, *others = [key for key in ORIGINS if key in keys] or [""]
        if others:
            self.nodes.fault(node, column, f"has both `{how}` and `{others[0]}`; keep one")
        for key, needed in (("with", "join"), ("within", "match")):
            if key in keys and how != needed:
                self.nodes.fault(node, column, f"has `{key}`, which goes only with `{needed}`")
        text = {key: item.text for key, item in keys.items()}
        if text.get("unit") and read_measure(text["unit"]) is None:
            rule = "is not a unit, such as seconds, minutes, hours, days, %, FTE or hours per week"
            self.nodes.fault(keys["unit"], "unit", rule)
        return ColumnRule(
            how,
            self.nodes.texts(keys[how], how) if how not in ("", "constant") else (),
            text.get("constant", ""),
            _spaced(text["with"]) if "with" in text else " ",
            text.get("split", ""),
            text.get("within", ""),
            text.get("unit", ""),
            self._values(keys.get("values")),
            node.line,
            self.optional,
        )

    def _values(self, node: YamlNode | None) -> tuple[tuple[str, str], ...]:
        """Pairs, the name of a shipped word list, or a list of either, in which the later wins."""
        if node is not None and isinstance(node.value, list):
            return tuple(pair for item in node.value for pair in self._values(item))
        if node is not None and isinstance(node.value, str) and node.value:
            if node.value not in word_lists():
                lists = ", ".join(word_lists())
                self.nodes.fault(node, "values", f"must be `theirs: ours` pairs, or one of {lists}")
            return word_lists().get(node.value, ())
        pairs = self.nodes.mapping(node, "`values`", None)
        return tuple((theirs, ours.text) for theirs, ours in pairs.items())

    def _filters(self, node: YamlNode | None) -> Iterable[RowFilter]:
        for header, item in self.nodes.mapping(node, "`where`", None).items():
            keep = not isinstance(item.value, dict)
            wanted = item if keep else self.nodes.mapping(item, f"`{header}`", ["not"]).get("not")
            if wanted is not None:
                texts = self.nodes.texts(wanted, header)
                yield RowFilter(header, texts, keep, item.line, self.optional)


def _spaced(glue: str) -> str:
    """YAML text loses its outer spaces, so a comma, semicolon or colon gets its space back."""
    return f"{glue} " if glue in (",", ";", ":") else glue
