"""Which projects still pay after bad luck."""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
