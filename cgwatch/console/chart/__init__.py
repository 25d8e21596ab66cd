"""The chart: `plotting` makes a `scene`, `drawing` puts it on a `canvas`, and `widget` shows that.

Its widgets are imported when first used, so that a console's first frame does not wait for them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cgwatch.console.chart.vessel_list import VesselList
    from cgwatch.console.chart.widget import Chart

__all__ = ["Chart", "VesselList"]

MODULES = {"Chart": "widget", "VesselList": "vessel_list"}


def __getattr__(name: str) -> object:
    if name not in MODULES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{MODULES[name]}"), name)
