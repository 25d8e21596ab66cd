"""The tabs, in the order of their keys. The one named "log" is the class `LogTab` in `log.py`."""

from importlib import import_module
from typing import TYPE_CHECKING

from cgwatch.console.loading import import_on_first_use

if TYPE_CHECKING:
    from cgwatch.console.tabs.pane import Pane

TITLES = {
    "watch": "Watch",
    "navtex": "NAVTEX",
    "log": "Log",
    "duties": "Duties",
    "reference": "Reference",
    "ports": "Ports",
    "calls": "Calls",
    "plot": "Plot",
}

import_on_first_use(__name__)


def pane_class(tab: str) -> "type[Pane]":
    found: type[Pane] = getattr(import_module(f"{__name__}.{tab}"), f"{tab.title()}Tab")
    return found
