"""What comes over the air: DSC symbols and their expansions, from soft bits and from tones; NAVTEX tones."""

import numpy as np

from cgwatch.events.messages import DscCall
from cgwatch.modem.heard import Symbols
from cgwatch.modem.keying import END_SYMBOLS, EXPANSION_SPECIFIERS, FIGURES, LETTERS, SYMBOL_BITS
from cgwatch.modem.modulator import call_bits
from cgwatch.modem.slots import Slots
from cgwatch.wire.air.decoder import AirDecoder
from cgwatch.wire.dsc.symbols import expand, read_symbols
from tests import ether
from tests.fuzz.invariants import check_message

LONGEST, SHORT_RUN = 80, 60
TONES_ONE_IN, NAVTEX_ONE_IN = 20, 150  # each costs as much as that many calls' symbols
CALLS = [
    ether.alert(),
    ether.alert(nature=110, place="9999999999", time="8888"),
    ether.acknowledgement(),
    [120, *ether.pairs(ether.OWN), 112, *ether.pairs(ether.SHIP), 112, *[126] * 5, *ether.facts(), 117],
    [102, *ether.pairs("1400800510"), 108, *ether.pairs(ether.SHORE), 109, 126, 2, 18, 20, 2, 18, 20, 127],
    ether.individual(),
    ether.individual(category=108, first=121, rest=(*ether.pairs(ether.PLACE), 126, 12, 0), end=122),
    ether.individual(rest=(55, *ether.pairs(ether.PLACE))),
    [123, *ether.individual()[1:-1], 106, 55, 51, 23, 117],
    [121, *ether.pairs("9244991234"), 127],
]
EXPANSIONS = [[], [100, 52, 0, 31, 0, 102, 1, 5, 104, 23, 11, 28, 35, 127], [101, 2, 15, 0, 106, 110, 127]]
# Each byte is a symbol, and one above 127 is lost. What follows the end symbol is the expansion.
SEEDS = [bytes(call + expansion) for call in CALLS for expansion in EXPANSIONS]
WORDS = [bytes([symbol]) for symbol in (0, 55, 59, 60, 90, 99, *range(100, 128), 255, 255, 255)]
SENDABLE = sorted({*LETTERS.values(), *FIGURES.values()} - {*"\a\r\n"})
WHOLE_ALERT = read_symbols(Symbols(tuple(ether.alert()), "", 0, 1700))


def check(data):
    symbols = [symbol if symbol < 128 else None for symbol in data]
    end = next((at + 1 for at, symbol in enumerate(symbols) if symbol in END_SYMBOLS), len(symbols))
    values, rest, choice = symbols[:end], symbols[end:], sum(data)
    if not 4 < len(values) <= 40:
        return  # a modem gives out no such call
    is_whole = None not in values and values[-1] in END_SYMBOLS
    call = _read(values, "" if is_whole else "cut short")
    if is_whole:
        _check_bits(values, choice)
    if isinstance(call, DscCall) and call.verified:
        _check_with_a_symbol_lost(values, call, choice % (len(values) - 1))
        if rest and rest[0] in EXPANSION_SPECIFIERS and None not in rest:
            check_message(expand(call, Symbols((*rest, 127), "", 0, 1700, is_expansion=True)))
    if choice % TONES_ONE_IN == 0:
        _check_tones([symbol % 128 for symbol in data])
    if choice % NAVTEX_ONE_IN == 1:
        _check_navtex("".join(SENDABLE[byte % len(SENDABLE)] for byte in data))


def _read(values, fault):
    call = read_symbols(Symbols(tuple(values), fault, 0, 1700))
    check_message(call)
    assert not (fault and getattr(call, "verified", False))
    return call


def _check_with_a_symbol_lost(values, whole, lost):
    call = _read([*values[:lost], None, *values[lost + 1 :]], "bad check character")
    if whole.category == "distress":
        assert call.category == "distress"
        assert call.position in (None, whole.position)
        assert call.sender in (None, whole.sender)


def _check_bits(values, choice):
    """Whatever a fade does to one copy of a symbol, no other call is read as sound."""
    soft = 8 * (0.5 - np.array(call_bits(values, dots=0) + [0] * 4 * SYMBOL_BITS))
    assert Slots(soft).call().values == tuple(values)
    soft[choice % len(soft) :][:SYMBOL_BITS] *= -1
    reading = Slots(soft).call()
    assert reading.fault or reading.values == tuple(values)


def _check_tones(symbols):
    decoder = AirDecoder("vhf", 8000)
    samples = np.concatenate([ether.keyed(symbols), ether.quiet(0.05), ether.keyed(ether.alert())])
    messages = [copy.message for copy in ether.through(decoder, samples)]
    for message in messages:
        check_message(message)
    assert WHOLE_ALERT in messages


def _check_navtex(text):
    decoder = AirDecoder("navtex", 8000)
    samples = ether.broadcast(f"{text}\nZCZC ND01\nMAN OVERBOARD\nNNNN\n")
    messages = [copy.message for copy in ether.through(decoder, samples, block=len(samples))]
    for message in messages:
        check_message(message)
    assert (messages[-1].identity, messages[-1].text) == ("ND01", "MAN OVERBOARD")
