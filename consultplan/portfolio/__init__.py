"""Which projects still pay after bad luck."""

from consultplan.lazy import lazy_exports

__getattr__ = lazy_exports(
    __name__,
    {"Settings": "settings", "Problem": "problem", "build_problem": "reading", "solve": "planner"},
)
