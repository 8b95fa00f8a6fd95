"""Who does which hours, and why not when it cannot be done."""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
