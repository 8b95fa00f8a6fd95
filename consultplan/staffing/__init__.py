"""When projects run, and with whom, when effort is uncertain."""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
