"""How bits become tones on each band, and symbols become bits: ITU-R M.493 Annex 1, and M.625."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Keying:
    baud: int
    shift: int  # hertz between the two tones
    lowest_centre: int  # where a sideband receiver's dial may put the middle of the pair
    highest_centre: int


VHF = Keying(1200, 800, 1700, 1700)
NARROW = Keying(100, 170, 400, 2900)  # MF and HF DSC, and NAVTEX


def keying_of(band: str) -> Keying:
    return VHF if band == "vhf" else NARROW


# DSC. Slots alternate between first copies (DX) and repeats (RX). A binary 1 is the lower tone.
SYMBOL_BITS = 10
DX_PHASING = (125,) * 6
RX_PHASING = (111, 110, 109, 108, 107, 106, 105, 104)
FIRST_DX, FIRST_RX = 12, 17  # the slots of the first format symbol
END_SYMBOLS = (117, 122, 127)
NO_INFORMATION = 126
EXPANSION_SPECIFIERS = range(100, 107)


def symbol_bits(symbol: int) -> list[int]:
    """Seven bits, lowest first; then how many of them are zero, highest first."""
    zeros = 7 - symbol.bit_count()
    return [symbol >> place & 1 for place in range(7)] + [zeros >> place & 1 for place in (2, 1, 0)]


# SITOR-B. Four of a character's seven bits are 1, which is the higher tone. Bit 0 is sent first.
CHARACTER_BITS = 7
REPEAT_BITS = 35  # from a character to its repeat
LETTER_SHIFT, FIGURE_SHIFT, BLANK, ALPHA, BETA, RQ = 0x5A, 0x36, 0x6A, 0x0F, 0x33, 0x66
_PRINTING = bytes.fromhex("47721D53561B35694D171E653959712D2E554B744E3C273A2B63 5C786C")
LETTERS = dict(zip(_PRINTING, "ABCDEFGHIJKLMNOPQRSTUVWXYZ \r\n", strict=True))
# The figures on D, F, G and H are those of American teleprinters: the standard prints none there.
FIGURES = dict(zip(_PRINTING, "-?:$3!&#8\a().,9014'57=2/6+ \r\n", strict=True))


def character_bits(code: int) -> list[int]:
    return [code >> place & 1 for place in range(CHARACTER_BITS)]
