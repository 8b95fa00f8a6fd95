"""One more file listed under a table's key in an instance file, with every other line kept."""

import json

import yaml


def with_source(text: str, table: str, file: str) -> str:
    """The instance's text with `file` as the table's last source."""
    root, ending = yaml.compose(text, yaml.SafeLoader), "\r\n" if "\r\n" in text else "\n"
    assert isinstance(root, yaml.MappingNode)
    node = next((value for key, value in root.value if key.value == table), None)
    name = json.dumps(file) if root.flow_style else file
    if node is None and root.flow_style:
        return _inserted(text, root.value[0][0].start_mark.index, f'"{table}": {name}, ')
    if node is None:
        return _below(text, root, f"{' ' * root.start_mark.column}{table}: {name}", ending)
    start, end = node.start_mark.index, node.end_mark.index
    indent, listed = " " * node.start_mark.column, isinstance(node, yaml.SequenceNode)
    if _is_block(node) and listed:
        return _below(text, node, f"{indent}- {name}", ending)
    if _is_block(node):
        end = _line_end(text, node)
        item = "- " + text[start:end].replace("\n", "\n  ")
        return f"{text[:start]}{item}{ending}{indent}- {name}{text[end:]}"
    if listed and node.value:
        return _inserted(text, node.value[-1].end_mark.index, f", {name}")
    if listed:
        return f"{text[:start]}[{name}]{text[end:]}"
    own = text[start:end]
    if isinstance(node, yaml.ScalarNode) and set(own) & set(",[]{}?:\n"):
        own = json.dumps(node.value, ensure_ascii=False)
    return f"{text[:start]}[{own}, {name}]{text[end:]}"


def _is_block(node: yaml.Node) -> bool:
    return isinstance(node, yaml.CollectionNode) and not node.flow_style


def _line_end(text: str, node: yaml.Node) -> int:
    """Of the last line that holds any of it. A block's own end lies past the comments below it."""
    while _is_block(node):
        node = node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1]
    end = text.find("\n", node.end_mark.index - 1)
    return len(text) if end < 0 else end - (text[end - 1] == "\r")


def _below(text: str, node: yaml.Node, line: str, ending: str) -> str:
    return _inserted(text, _line_end(text, node), ending + line)


def _inserted(text: str, at: int, more: str) -> str:
    return text[:at] + more + text[at:]
