"""What `learn` accepts."""

from dataclasses import dataclass
from typing import ClassVar

from consultplan.settings import DeclaredSetting, FirmSettings


@dataclass(frozen=True, kw_only=True)
class Settings(FirmSettings):
    """The past cannot be changed by a what-if, and no solver is used, so few settings are left."""

    reads_win_probability: ClassVar[bool] = False

    @classmethod
    def declared(cls) -> dict[str, DeclaredSetting]:
        """Only those that can take effect."""
        every = super().declared()
        return {name: every[name] for name in ("seed", "time_limit", "today")}
