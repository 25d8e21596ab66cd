"""An MMSI as people type it and as spreadsheets spoil it."""

import re

FIRST_OF_A_COUNTRY = "234567"  # every maritime identification digit group begins with one
SCIENTIFIC = re.compile(r"(\d)[.,](\d+)E\+?0?([6-8])", re.IGNORECASE)  # 3.66999011E+08
ZERO_DECIMALS = re.compile(r"(?<=\d{7})[.,]0+$|[.,]00?$")  # but not the last group of 366.999.000
SEPARATORS = re.compile(r"[\s.,'’-]")


def read_mmsi(typed: str, *, may_be_group: bool = False) -> str:
    """Nine digits, or ValueError. A coast station's number loses two zeros in a spreadsheet, a group's one.

    Eight digits are far more often a ship's number with one left out, so they pass only where a group can be.
    """
    text = typed.strip().lstrip("='").strip('"')
    if scientific := SCIENTIFIC.fullmatch(text):
        first, rest, power = scientific[1], scientific[2], int(scientific[3])
        if len(rest) < power:
            raise ValueError(
                f"a spreadsheet rounded the MMSI to {text}. Format it as text and type it again."
            )
        text = f"{first}{rest[:power]}.{rest[power:]}0"
    digits = SEPARATORS.sub("", ZERO_DECIMALS.sub("", text))
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError(f"{typed!r:.40} is not an MMSI. Write its nine digits.")
    lost_zeros = len(digits) == 7 or (len(digits) == 8 and may_be_group)
    if lost_zeros and digits[0] in FIRST_OF_A_COUNTRY:
        return digits.zfill(9)
    if len(digits) != 9:
        raise ValueError(f"{typed!r:.40} has {len(digits)} digits. Write all nine, with any leading zeros.")
    return digits
