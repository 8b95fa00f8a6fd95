"""What would break on Windows before any test could run there."""

import ast
import re

from tests.test_layout import ROOT, SOURCES

TESTS = {
    path.relative_to(ROOT): ast.parse(path.read_text("utf-8"))
    for path in (ROOT / "tests").rglob("*.py")
}
POSIX_MODULES = {"fcntl", "grp", "pty", "pwd", "resource", "termios"}
POSIX_NAMES = {"SIGKILL", "SIGHUP", "SIGALRM", "fork", "getuid", "geteuid", "killpg"}


def run_on_import(node):
    if isinstance(node, ast.FunctionDef):
        children = node.decorator_list
    else:
        children = ast.iter_child_nodes(node)
    yield node
    for child in children:
        yield from run_on_import(child)


def is_posix(node):
    if isinstance(node, ast.Import):
        return any(alias.name in POSIX_MODULES for alias in node.names)
    if isinstance(node, ast.ImportFrom):
        return node.module in POSIX_MODULES
    return isinstance(node, ast.Attribute) and node.attr in POSIX_NAMES


def places(trees, nodes, is_wrong):
    return [f"{p}:{n.lineno}" for p, tree in trees.items() for n in nodes(tree) if is_wrong(n)]


def test_every_module_and_test_can_be_imported_without_posix():
    assert places(SOURCES | TESTS, run_on_import, is_posix) == []


def test_the_source_names_its_encodings_and_uses_no_date_code_that_windows_lacks():
    def is_wrong(node):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            return re.search(r"%-[dmHIj]", node.value)
        needed = {"read_text": 1, "write_text": 2}
        name = getattr(node.func, "attr", "") if isinstance(node, ast.Call) else ""
        return name in needed and len(node.args) + len(node.keywords) < needed[name]

    assert places(SOURCES, ast.walk, is_wrong) == []
