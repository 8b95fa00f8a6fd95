"""`consultplan.bid`, the command as a Python call."""

from typing import Any

from consultplan.api import InstanceSource, solve
from consultplan.result import Result


def bid(instance: InstanceSource, deal: str, **settings: Any) -> Result:
    """Should we bid for this open deal, and when could we start? Settings are as in `solve`."""
    return solve("bid", instance, deal=deal, **settings)
