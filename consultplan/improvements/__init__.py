"""How many idle hours can be sold at a known risk."""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
