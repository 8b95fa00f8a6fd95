"""Runs every shipped example, and every `consultplan` line in the docs' `sh` blocks.

A line that ends in `# exit N` must exit with N; any other must succeed. A `text` block straight
after an `sh` block must be in what that block printed. Name pages to run only those. With
`--examples`, the docs give way to a few lines that use each library.
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from shown_output import missing

ROOT = Path(__file__).resolve().parent.parent
LIBRARY_LINES = [
    "consultplan assign-staff # exit 2",
    "consultplan assign-staff --help",
    "consultplan assign-staff configs/firm-aa-1.yaml --solver highs --format json"
    " | python -m json.tool",
    "consultplan assign-staff configs/small-firm.yaml --report --xlsx --schedule",
]
_SHELL_BLOCK = re.compile(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.M | re.S)
_OUR_LINE = re.compile(r"(.*\| )?consultplan ")


@dataclass(frozen=True)
class Block:
    commands: list[str]
    shown: str = ""


def documented(page: Path) -> list[Block]:
    text, blocks = page.read_text("utf-8"), []
    for script, shown in _SHELL_BLOCK.findall(text):
        # The README installs and runs in one line; here the wheel is installed already.
        lines = re.sub(r"(?m)^.*\.venv/bin/(?=consultplan )", "", script.replace("\\\n", " "))
        blocks.append(Block(list(filter(_OUR_LINE.match, lines.splitlines())), shown))
    if code := "".join(re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)):
        blocks.append(Block([f"python - <<'PYTHON'\n{code}PYTHON"]))
    return blocks


def examples() -> list[str]:
    configs = sorted((ROOT / "configs").glob("*.yaml"))
    return [path.read_text("utf-8").splitlines()[0].removeprefix("# Run: ") for path in configs]


def passes(block: Block, folder: str) -> bool:
    printed = ""
    for command in block.commands:
        expected = re.search(r"# exit (\d+)$", command)
        ran = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=folder,
            env={**os.environ, "COLUMNS": "100"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        if ran.returncode != (int(expected[1]) if expected else 0):
            print(f"FAIL {command}\nexit {ran.returncode}\n{ran.stdout}", flush=True)
            return False
        print("ok  ", command.splitlines()[0], flush=True)
        printed += ran.stdout
    if passage := missing(block.shown, printed):
        print(f"FAIL {block.commands}\nshows:\n{passage}\nbut printed:\n{printed}", flush=True)
    return passage is None


def failures(blocks: list[Block]) -> int:
    """The blocks run in order in one fresh folder of examples."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["consultplan", "init", folder], check=True, capture_output=True)
        return sum(not passes(block, folder) for block in blocks)


def groups(arguments: list[str]) -> list[list[Block]]:
    if arguments == ["--examples"]:
        return [[Block([line]) for line in examples() + LIBRARY_LINES]]
    if arguments:
        return [documented(Path(page)) for page in arguments]
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    return [[Block([line]) for line in examples()], *filter(None, map(documented, pages))]


if __name__ == "__main__":
    with ThreadPoolExecutor(2) as pool:
        sys.exit(1 if sum(pool.map(failures, groups(sys.argv[1:]))) else 0)
