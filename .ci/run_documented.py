"""Runs every shipped example, and every `consultplan` line in the docs' `sh` blocks.

A line that ends in `# exit N` must exit with N; any other must succeed.
With `--examples`, the docs give way to a few lines that use each library.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIBRARY_LINES = [
    "consultplan assign-staff # exit 2",
    "consultplan assign-staff --help",
    "consultplan assign-staff configs/firm-aa-1.yaml --solver highs --format json"
    " | python -m json.tool",
    "consultplan assign-staff configs/small-firm.yaml --report --xlsx --schedule",
]


def documented(page: Path) -> list[str]:
    blocks = re.findall(r"^```sh\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    lines = "".join(blocks).replace("\\\n", " ").splitlines()
    return [line for line in lines if re.match(r"(.*\| )?consultplan ", line)]


def examples() -> list[str]:
    configs = sorted((ROOT / "configs").glob("*.yaml"))
    return [path.read_text("utf-8").splitlines()[0].removeprefix("# Run: ") for path in configs]


def python_blocks(page: Path) -> list[str]:
    code = "".join(re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S))
    return [f"python - <<'PYTHON'\n{code}PYTHON"] if code else []


def failures(commands: list[str]) -> int:
    """The commands run in order in one fresh folder of examples."""
    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["consultplan", "init", folder], check=True, capture_output=True)
        for command in commands:
            expected = re.search(r"# exit (\d+)$", command)
            shell = ["bash", "-o", "pipefail", "-c", command]
            ran = subprocess.run(shell, cwd=folder, capture_output=True, text=True)
            passed = ran.returncode == (int(expected[1]) if expected else 0)
            print("ok  " if passed else "FAIL", command.splitlines()[0], flush=True)
            if not passed:
                print(f"exit {ran.returncode}\n{ran.stderr}")
                failed += 1
    return failed


if __name__ == "__main__":
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    groups = [examples(), *(documented(page) + python_blocks(page) for page in pages)]
    if "--examples" in sys.argv:
        groups = [examples() + LIBRARY_LINES]
    sys.exit(1 if sum(failures(commands) for commands in groups if commands) else 0)
