"""When work will finish, and who does what today."""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
