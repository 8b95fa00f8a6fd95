"""The mappings that we ship for other tools' exports: one YAML file each, in this folder.

A layout's `tables` give, for each table that it can fill, a mapping and the headers that it
`needs`, by which it is recognised. `spellings` are other headers for the same column.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from consultplan.errors import Fault, raise_any
from consultplan.intake.cells.kinds import YES_NO
from consultplan.intake.files.document import YamlNode, parse_yaml
from consultplan.intake.mapping.nodes import NodeReader
from consultplan.intake.mapping.parsing import RECIPE_KEYS, RecipeParser
from consultplan.intake.mapping.recipe import Recipe, find_header

NO_LAYOUT = "none"


@dataclass(frozen=True)
class Layout:
    """How one tool's export fills one table."""

    name: str
    title: str
    evidence: str
    table: str
    needs: tuple[tuple[str, ...], ...]
    """The file must have one header from each group."""
    spellings: Mapping[str, tuple[str, ...]]
    recipe: Recipe
    placeholders: bool
    """Its rows may name roles that are not yet people."""

    def lacking(self, header: Sequence[str]) -> list[str]:
        """The needed headers that this row does not have."""
        return [
            group[0]
            for group in self.needs
            if not any(find_header(wanted, header, self.spellings) for wanted in group)
        ]


@cache
def layouts() -> tuple[Layout, ...]:
    """Every shipped layout, once for each table that it can fill."""
    paths = sorted((p for p in files(__name__).iterdir() if p.name.endswith(".yaml")), key=str)
    return tuple(
        layout
        for path in paths
        for layout in _read(path.name, parse_yaml(path.read_text("utf-8"), path.name))
    )


def layouts_for(table: str) -> dict[str, Layout]:
    """The layouts that can fill a table, by name."""
    return {layout.name: layout for layout in layouts() if layout.table == table}


def recognise(among: Iterable[Layout], rows: Sequence[Sequence[str]]) -> Layout | None:
    """The layout whose needs one of the rows meets; of several, the one that knows most of it."""
    fitting = [
        (sum(bool(find_header(h, row, layout.spellings)) for h in layout.recipe.headers), layout)
        for layout in among
        for row in rows
        if not layout.lacking(row)
    ]
    return max(fitting, key=lambda pair: pair[0])[1] if fitting else None


def _read(file: str, root: YamlNode) -> Iterable[Layout]:
    faults: list[Fault] = []
    nodes = NodeReader(file, faults)
    top = nodes.mapping(root, "a layout", ("title", "evidence", "tables", "spellings"))
    others = nodes.mapping(top.get("spellings"), "`spellings`", None)
    for table, node in nodes.mapping(top["tables"], "`tables`", None).items():
        keys = nodes.mapping(node, table, ("needs", "placeholders", *RECIPE_KEYS))
        columns = tuple(nodes.mapping(keys["columns"], "`columns`", None))
        assert isinstance(keys["needs"].value, list)
        yield Layout(
            file.removesuffix(".yaml"),
            top["title"].text,
            top["evidence"].text,
            table,
            tuple(nodes.texts(group, "needs") for group in keys["needs"].value),
            {header: nodes.texts(item, header) for header, item in others.items()},
            RecipeParser(nodes, table, columns, optional=True).recipe(keys),
            bool(nodes.value(keys, "placeholders", YES_NO)),
        )
    raise_any(faults)
