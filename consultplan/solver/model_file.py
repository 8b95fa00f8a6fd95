"""`--write-model`: a command's main model as an LP or MPS file."""

import gzip
import os
from dataclasses import dataclass
from pathlib import Path

from consultplan.errors import OutputError
from consultplan.solver.model import Model
from consultplan.solver.pulp_model import to_pulp

_OTHER_ARCHIVES = (".7z", ".bz2", ".tar", ".tgz", ".xz", ".z", ".zip", ".zst")


@dataclass
class ModelFile:
    """Where `--write-model` saves, and whether the run has offered a model yet."""

    path: Path
    written: bool = False

    def __post_init__(self) -> None:
        if self.path.name.lower().removesuffix(".gz").endswith(_OTHER_ARCHIVES):
            raise OutputError(f"cannot write {self.path}: use .lp, .mps, .lp.gz or .mps.gz")

    def write(self, model: Model) -> None:
        """Save as MPS for .mps, else as LP, and gzipped for .gz. It is never left half written."""
        name = self.path.name.lower()
        draft = self.path.with_name(f".{self.path.name}.{os.getpid()}")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            try:
                if name.removesuffix(".gz").endswith(".mps"):
                    to_pulp(model, minimise=True).writeMPS(str(draft))
                else:
                    to_pulp(model).writeLP(str(draft))
                if name.endswith(".gz"):
                    draft.write_bytes(gzip.compress(draft.read_bytes(), mtime=0))
                os.replace(draft, self.path)
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            raise OutputError(f"cannot write the model to {self.path}: {error.strerror}") from None
        self.written = True
