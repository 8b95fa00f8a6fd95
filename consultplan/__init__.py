"""A planner for consulting firms: `load` an instance, `solve` it, and read DataFrames."""

from consultplan.lazy import lazy_exports

__version__ = "1.0.0"

_HOMES = {
    "load": "api",
    "solve": "api",
    "save": "api",
    "bid": "weekly.bid.asking",
    "plan": "weekly.monday.planner",
    "check": "tools.checking",
    "init_from": "tools.survey.starting",
    "accept": "tools.accept.accepting",
    "compare": "tools.comparing",
    "sweep": "tools.sweeping",
    "Instance": "intake.instance",
    "Result": "result",
    "ConsultplanError": "errors",
    "InputError": "errors",
    "OutOfTime": "errors",
}
__all__ = list(_HOMES)
__getattr__ = lazy_exports(__name__, _HOMES)
