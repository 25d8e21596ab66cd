"""Each module is one target, and has:

check(data)   raises if a parser breaks an invariant on these bytes
SEEDS         sound inputs, of invented vessels
WORDS         pieces worth putting into an input
LONGEST       bytes in an input
SHORT_RUN     inputs in the run that is part of `make test`
"""

from importlib import import_module

NAMES = ("sentences", "bus", "symbols", "wav", "wordings", "typed", "files")


def load(name):
    return import_module(f"{__name__}.{name}")
