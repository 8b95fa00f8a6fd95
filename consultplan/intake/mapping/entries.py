"""A table's entry in the instance file, in any of its forms, as a list of sources."""

import re
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from consultplan.errors import did_you_mean
from consultplan.intake.cells.kinds import YES_NO
from consultplan.intake.files.document import YamlNode
from consultplan.intake.files.sources import FileSource, InlineSource, TableSource
from consultplan.intake.layouts import NO_LAYOUT, layouts_for
from consultplan.intake.mapping.nodes import NodeReader
from consultplan.intake.mapping.parsing import RECIPE_KEYS, RecipeParser
from consultplan.intake.mapping.recipe import HELPER_COLUMNS, Recipe
from consultplan.intake.schema import TableSchema

FILE_KEYS = ("file", "path")
SOURCE_KEYS = (*FILE_KEYS, "sheet", "newest", *RECIPE_KEYS)
_FILE_NAME = re.compile(r"\.(csv|tsv|txt|xls[xmb]?|ods|ics)(#.*)?$", re.I)


@dataclass(frozen=True)
class TableEntry:
    """Reads what the instance says of one table."""

    nodes: NodeReader
    schema: TableSchema
    folder: Path
    shared: YamlNode | None
    """Its entry under the instance's own `columns` key, which holds for each of its sources."""

    def sources(self, node: YamlNode) -> tuple[TableSource, ...]:
        """A file's name, a mapping, or a list of those and of rows."""
        if isinstance(node.value, list):
            return self._listed(node, {})
        if not isinstance(node.value, dict):
            return self._files(node, {})
        what = f"`{self.schema.name}`, a file or a list of rows"
        keys = self.nodes.mapping(node, what, SOURCE_KEYS)
        file = keys.get("file") or keys.get("path") or YamlNode("", node.line)
        return (self._listed if isinstance(file.value, list) else self._files)(file, keys)

    def _listed(self, node: YamlNode, keys: dict[str, YamlNode]) -> tuple[TableSource, ...]:
        assert isinstance(node.value, list)
        found: list[TableSource] = []
        for is_source, run in groupby(node.value, _is_source):
            if not is_source:
                found.append(
                    InlineSource(list(run), self.nodes.label, node.line, self._recipe(keys))
                )
                continue
            for item in run:
                own = item.value if isinstance(item.value, dict) else {"file": item}
                outer = {key: value for key, value in keys.items() if key not in FILE_KEYS}
                found += self.sources(YamlNode(outer | own, item.line))
        files = [(source, source.recipe) for source in found if isinstance(source, FileSource)]
        if twice := next((pair[0] for at, pair in enumerate(files) if pair in files[:at]), None):
            rule = "is listed twice, which would count each of its rows twice"
            self.nodes.fault(YamlNode(str(twice.path or "-"), node.line), self.schema.name, rule)
        return tuple(found) or (InlineSource([], self.nodes.label, node.line, self._recipe(keys)),)

    def _files(self, node: YamlNode, keys: dict[str, YamlNode]) -> tuple[TableSource, ...]:
        recipe = self._recipe(keys)
        if not node.text or isinstance(node.value, dict):
            rule = "names no file and has no rows; for an empty table write []"
            self.nodes.fault(node, self.schema.name, rule)
            return (InlineSource([], self.nodes.label, node.line),)
        source = FileSource.named(node.text, self.folder)
        newest = bool(self.nodes.value(keys, "newest", YES_NO))
        if newest and "*" not in node.text:
            self.nodes.fault(keys["newest"], "newest", "needs a `*` in the name of the file")
        if "sheet" in keys and source.sheet:
            self.nodes.fault(keys["sheet"], "sheet", "stands beside a sheet named with #; keep one")
        sheets = self.nodes.texts(keys["sheet"], "sheet") if "sheet" in keys else [source.sheet]
        return tuple(replace(source, sheet=s, recipe=recipe, newest=newest) for s in sheets)

    def _recipe(self, keys: dict[str, YamlNode]) -> Recipe:
        table = self.schema.name
        columns = (*self.schema.column_names, *HELPER_COLUMNS.get(table, ()))
        recipe = RecipeParser(self.nodes, table, columns).recipe(keys, self.shared)
        if recipe.exchange and table != "projects":
            self.nodes.fault(keys["exchange"], "exchange", "converts fees, so it is for `projects`")
        if recipe.layout not in ("", NO_LAYOUT) and recipe.layout not in layouts_for(table):
            names = [*layouts_for(table), NO_LAYOUT]
            hint = did_you_mean(recipe.layout, names) or f"; it takes {', '.join(names)}"
            self.nodes.fault(keys["layout"], "layout", f"is not a layout of `{table}`{hint}")
            return replace(recipe, layout="")
        return recipe


def _is_source(item: YamlNode) -> bool:
    if isinstance(item.value, dict):
        return any(key in item.value for key in FILE_KEYS)
    return isinstance(item.value, str) and bool(_FILE_NAME.search(item.value))
