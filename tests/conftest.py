import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parent.parent

os.environ.setdefault("OMP_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def configs():
    return ROOT / "configs"


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in a scratch folder."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "consultplan_cli", *map(str, arguments)]
        options = {"cwd": tmp_path, "capture_output": True, "encoding": "utf-8", **options}
        if sys.platform == "win32":
            # Python cannot start there without SYSTEMROOT, and its pipes are not UTF-8.
            needed = {name: os.environ.get(name, "") for name in ("SYSTEMROOT", "PYTHONPATH")}
            options["env"] = {
                "PYTHONIOENCODING": "utf-8",
                **needed,
                **options.get("env", os.environ),
            }
        return subprocess.run(command, **options)

    return run
