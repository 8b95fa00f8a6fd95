"""`--write-model`: a command's main model as an LP or MPS file."""

import os
from dataclasses import dataclass
from pathlib import Path

from consultplan.errors import OutputError
from consultplan.solver.model import Model
from consultplan.solver.pulp_model import to_pulp


@dataclass
class ModelFile:
    """Where `--write-model` saves, and whether the run has offered a model yet."""

    path: Path
    written: bool = False

    def write(self, model: Model) -> None:
        """Save as MPS if the name ends in .mps, else as LP. The file is never left half written."""
        draft = self.path.with_name(f".{self.path.name}.{os.getpid()}")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            try:
                if self.path.suffix.lower() == ".mps":
                    to_pulp(model, minimise=True).writeMPS(str(draft))
                else:
                    to_pulp(model).writeLP(str(draft))
                os.replace(draft, self.path)
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            raise OutputError(f"cannot write the model to {self.path}: {error.strerror}") from None
        self.written = True
