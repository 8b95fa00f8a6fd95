"""The rules of CONTRIBUTING.md that a program can check."""

import ast
import re
from collections import Counter, defaultdict
from pathlib import Path

import grimp

ROOT = Path(__file__).parent.parent
SOURCES = {
    path.relative_to(ROOT): ast.parse(path.read_text("utf-8"))
    for folder in ("consultplan", "cli")
    for path in (ROOT / folder).rglob("*.py")
}
DEFINITIONS = (ast.FunctionDef, ast.ClassDef)


def test_a_folder_holds_about_a_dozen_modules():
    sizes = Counter(path.parent for path in SOURCES if not path.name.startswith("__"))
    assert {str(folder): size for folder, size in sizes.items() if size > 14} == {}


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph("consultplan", "consultplan_cli", cache_dir=None)
    circles = [
        (module, imported)
        for module in graph.modules
        for imported in graph.find_modules_directly_imported_by(module)
        if graph.chain_exists(imported, module)
    ]
    assert circles == []


def test_a_type_name_has_one_meaning():
    homes = defaultdict(list)
    for path, tree in SOURCES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and node.name[0] != "_":
                homes[node.name].append(str(path))
    # Every model has these two: that is its shape.
    repeated = {name for name, paths in homes.items() if len(paths) > 1} - {"Settings", "Problem"}
    assert {name: homes[name] for name in repeated} == {}


def test_modules_and_public_names_have_docstrings():
    bare = [str(path) for path, tree in SOURCES.items() if not ast.get_docstring(tree)]
    for path, tree in SOURCES.items():
        public = [n for n in tree.body if isinstance(n, DEFINITIONS) and n.name[0] != "_"]
        members = [m for n in public if isinstance(n, ast.ClassDef) for m in n.body]
        bare += [
            f"{path}: {node.name}"
            for node in public + members
            if isinstance(node, DEFINITIONS) and node.name[0] != "_" and not ast.get_docstring(node)
        ]
    assert bare == []


def test_every_link_between_pages_leads_to_a_file_and_a_heading():
    def headings(page):
        titles = re.findall(r"^#+ (.*)$", page.read_text("utf-8"), re.M)
        return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}

    broken = []
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for name, part in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (part and part not in headings(target)):
                broken.append(f"{page.name}: {name}#{part}")
    assert broken == []
