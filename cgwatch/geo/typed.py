"""A position as a person types it. What could be read two ways gets a question, never a guess."""

import re
from dataclasses import dataclass

from cgwatch.geo.position import Position, decimals_of_a_minute

MAX_CHARACTERS = 200
EXAMPLE = "36 51.5N 075 42.0W"
NO_LETTERS = "North or south, east or west? Add the letters."
HEMISPHERES = {"N": "N", "S": "S", "E": "E", "W": "W", "NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"}
FILLER = re.compile(
    r"LAT(?:ITUDE)?|LON(?:G(?:ITUDE)?)?|POS(?:N|ITION)?|(?:DEG(?:REE)?|MIN(?:UTE)?|SEC(?:OND)?)S?"
)
SIGNS = str.maketrans("−–—º˚‘’′´`“”″", "---°°'''''\"\"\"")
NUMBER = r"\d+(?:[.,]\d+)?"
TOKEN = re.compile(rf"(?P<word>[A-Z]+)|(?P<number>{NUMBER})|(?<!\d)\.\d|[^-\s°'\",;:/().]", re.ASCII)
SIGNED = re.compile(rf"\(?\s*([-+]?{NUMBER})°?(?:\s*[,;/]\s*|\s+)([-+]?{NUMBER})°?\s*\)?\.?", re.ASCII)
HALF_A_POSITION = re.compile(r"[-+]\d+(?:,\d+| [0-5]\d(?:\.\d+)?)")  # -36,75 or -36 51.5


class UnclearPosition(ValueError):
    """Its message is a short question for the person who typed."""


@dataclass(frozen=True, slots=True)
class _Angle:
    degrees: float
    decimals: int  # of a minute


def read_position(text: str) -> Position:
    text = " ".join(text.translate(SIGNS).upper().split())
    if len(text) > MAX_CHARACTERS or not re.search("[0-9]", text):
        raise UnclearPosition(f"What is the position? Type it like {EXAMPLE}")
    if HALF_A_POSITION.fullmatch(text):
        raise UnclearPosition("Is that one angle or two? Add N or S, and E or W.")
    lat, lon = _signed(signed) if (signed := SIGNED.fullmatch(text)) else _lettered(text)
    if abs(lat.degrees) > 90:
        raise UnclearPosition("Latitude is over 90 degrees. Is it the longitude?")
    if abs(lon.degrees) > 180:
        raise UnclearPosition("Longitude is over 180 degrees. What should it be?")
    return Position(lat.degrees, lon.degrees, max(lat.decimals, lon.decimals))


def _signed(match: re.Match[str]) -> tuple[_Angle, _Angle]:
    halves = match.groups()
    fractions = [re.split("[.,]", half + ".")[1] for half in halves]
    if not any(half[0] in "+-" for half in halves):
        raise UnclearPosition(NO_LETTERS)
    lat, lon = (
        _Angle(float(half.replace(",", ".")), decimals_of_a_minute(1, fraction))
        for half, fraction in zip(halves, fractions, strict=True)
    )
    return lat, lon


def _lettered(text: str) -> tuple[_Angle, _Angle]:
    tokens = _tokens(text)
    letters = [token for token in tokens if token in HEMISPHERES]
    if not letters:
        raise UnclearPosition(NO_LETTERS)
    if len(letters) == 1:
        missing = "East or west" if letters[0] in "NS" else "North or south"
        raise UnclearPosition(f"{missing}? Add the letter.")
    if len(letters) > 2 or (letters[0] in "NS") == (letters[1] in "NS"):
        raise UnclearPosition("Which is latitude? Give one N or S, and one E or W.")
    if re.search(r"(?:^|[ ,;/(])-\d", text):
        raise UnclearPosition("A minus sign and a letter: which is meant? Use only one.")
    before, between, after = (part.split() for part in re.split("[NSEW]", " ".join(tokens)))
    if bool(before) == bool(after) or not between:
        raise UnclearPosition(f"Which figures go with which letter? Type {EXAMPLE}")
    halves = zip(letters, (before, between) if before else (between, after), strict=True)
    lat, lon = (_angle(*half) for half in sorted(halves, key=lambda half: half[0] in "EW"))
    return lat, lon


def _tokens(text: str) -> list[str]:
    tokens = []
    for token in TOKEN.finditer(text):
        if token["number"]:
            tokens.append(token["number"].replace(",", "."))
        elif token["word"] in HEMISPHERES:
            tokens.append(HEMISPHERES[token["word"]])
        elif not FILLER.fullmatch(token[0]):
            raise UnclearPosition(f"What is {token[0][:12]!a:.16}? Type it like {EXAMPLE}")
    return tokens


def _angle(letter: str, fields: list[str]) -> _Angle:
    if len(fields) == 1:
        fields = _unpacked(fields[0], 2 if letter in "NS" else 3)
    if len(fields) > 3 or any("." in field for field in fields[:-1]):
        raise UnclearPosition(f"Which are degrees and which minutes? Type {EXAMPLE}")
    if any(float(field) >= 60 for field in fields[1:]):
        raise UnclearPosition("Minutes and seconds stop at 59. Is a decimal point missing?")
    degrees = sum(float(field) / 60**place for place, field in enumerate(fields))
    decimals = decimals_of_a_minute(len(fields), fields[-1].partition(".")[2])
    return _Angle(-degrees if letter in "SW" else degrees, decimals)


def _unpacked(field: str, width: int) -> list[str]:
    """3651.5 as 36 and 51.5. 7542W can only be 075 42, but 1205W could be 012 05 or 120 5."""
    whole = len(field.partition(".")[0])
    if whole <= width:
        return [field]
    if whole in (4, 6) and width == 3 and field[0] not in "01":
        field, whole = "0" + field, whole + 1
    if whole not in (width + 2, width + 4):
        raise UnclearPosition("Where do the degrees end? Put a space after them.")
    minutes_end = width + 2 if whole > width + 2 else len(field)
    return [part for part in (field[:width], field[width:minutes_end], field[minutes_end:]) if part]
