"""A place as a caller gives it: "5 miles east of Cape Henry", "off Point Alder", "137T 4.2"."""

import re
from contextlib import suppress
from typing import NamedTuple

from cgwatch.geo import compass
from cgwatch.geo.course import METRES_PER_MILE, Course, course, destination
from cgwatch.geo.landmarks import Landmark, Landmarks, plain
from cgwatch.geo.position import Position
from cgwatch.geo.typed import MAX_CHARACTERS, UnclearPosition, read_position

FARTHEST_MILES = 500
CHOICES_SHOWN = 4
HERE = ("here", "us", "me", "own ship", "this unit", "our position", "my position")

METRES = {
    "nautical miles?|n miles?|nmi?|miles?|mi": METRES_PER_MILE,
    "statute miles?|sm": 1609.344,
    "kilomet(?:er|re)s?|kms?": 1000,
    "cables?": METRES_PER_MILE / 10,
    "met(?:er|re)s?": 1,
    "yards?|yds?": 0.9144,
    "feet|ft": 0.3048,
}
COUNTING = """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen
    sixteen seventeen eighteen nineteen"""
TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
NUMBERS = {word: str(n) for n, word in enumerate(COUNTING.split())}
NUMBERS |= {word: f"{n}0" for n, word in enumerate(TENS.split(), 2)}
# Only swapped letters are forgiven in these: one changed letter turns east halfway into west.
UNSCRAMBLED = {"".join(sorted(word)): word for word in ("miles", "north", "south", "east", "west")}
AS_FRACTIONS = {
    r"an? mile and a half": "1.5 miles",
    r"(?:an? |one )?half(?: of)?(?: an?)?": "1/2",
    r"three[ -]quarters?(?: of)?(?: an?)?": "3/4",
    r"(?:an? |one )?quarter(?: of)?(?: an?)?": "1/4",
    r"an?(?= (?:mile|cable|kilomet))": "1",
}

# These are compiled when first used, so that no console starts more slowly for them.
HEDGE = r"(?:(?:we are|i am|about|approx(?:imately|\.)?|roughly|around|some|maybe|position|bearing|brg|~) ?)*"
AMOUNT = r"(?P<amount>(?:\d+ (?:and )?)?[1-7]/[2-8]|\d+(?:\.\d+)?|\.\d+)"
DISTANCE = rf"{AMOUNT} ?(?:(?P<unit>{'|'.join(METRES)}|m)\b\.?)?"
CARDINAL = r"(?:north|south|east|west)"
POINT = rf"(?:due |to the )?(?P<point>{CARDINAL}(?:[ -]?{CARDINAL}){{0,2}}|[nsew]{{1,3}})\b"
NORTH = r"(?P<north>t|true|m|mag|magnetic|(?<=\d\d\d)|(?<=°))"  # three figures need no T
DEGREES = rf"(?:bearing |brg )?(?P<degrees>\d{{1,3}}) ?(?:°|deg(?:rees)?)? ?{NORTH}(?![\w.])"
DIRECTION = rf"(?:{POINT}|{DEGREES})"
ORIGIN = r"(?:,? (?:(?:of|from|off|off of) )?(?P<origin>.+))?"
OFFSETS = (
    rf"{HEDGE}{DIRECTION}[ ,/]+(?:(?:at|range|for) )?{DISTANCE}{ORIGIN}",
    rf"{HEDGE}{DISTANCE}(?:[ ,/]+|(?=[nsew]+ )){DIRECTION}{ORIGIN}",
)
# "Cape Henry 090 5" may be a bearing from it or of it, and those lie on opposite sides.
NAME_FIRST = (
    rf"(?P<origin>\D+?),? (?:bears )?{DIRECTION}[ ,/]+(?:(?:at|range) )?{DISTANCE}",
    rf"(?P<origin>\D+?),? {DISTANCE}[ ,/]+{DIRECTION}",
)
BESIDE = rf"{HEDGE}(?:just |right )?(?:off of|off|at|near|by|close to|abeam(?: of)?|vicinity(?: of)?) (.+)"
NO_DISTANCE = rf"{HEDGE}(?:just )?{DIRECTION} (?:of|from) (?P<origin>.+)"
NO_DIRECTION = rf"{HEDGE}{DISTANCE} (?:off of|off|from|out of) (?P<origin>.+)"
WITH_STATE = r"(.+), ?[a-z]{2}"
CHOICE = r"(.+?) ?# ?([1-9])"


class Estimate(NamedTuple):
    position: Position
    understood: str  # "5 nm E of Cape Henry", for the person who typed to check


class Locality(NamedTuple):
    """What a place can be given from."""

    landmarks: Landmarks
    own: Position | None = None

    def estimate(self, typed: str) -> Estimate | None:
        """None for figures, and for words that name nothing known. Raises UnclearPosition with a question."""
        with suppress(UnclearPosition):
            read_position(typed)
            return None
        if not typed.strip() or len(typed) > MAX_CHARACTERS:
            return None
        words = " ".join(plain(re.sub("(?=[¼½¾])", " ", typed)).replace("⁄", "/").split()).strip(" .")
        if beside := re.fullmatch(BESIDE, words):
            return self._beside(beside[1])
        if self.landmarks.has_name(words):  # it may be called "Two Mile Point"
            return self._beside(words)
        return self._offset(words) or self._beside(words)

    def completion(self, typed: str) -> str | None:
        """The same words with the name of a landmark finished, if only one begins so."""
        names = {landmark.name.casefold(): landmark.name for landmark in self.landmarks}
        for word in re.finditer(r"(?<!\S)\S", typed[:MAX_CHARACTERS]):
            begun = typed[word.start() :].casefold()
            if len(begun) > 2 and (fits := [name for name in names if name.startswith(begun)]):
                return None if len(fits) > 1 else typed + names[fits[0]][len(begun) :]
        return None

    def _beside(self, name: str) -> Estimate | None:
        landmark = self._landmark(name)
        return Estimate(landmark.position, landmark.name) if landmark else None

    def _offset(self, words: str) -> Estimate | None:
        figures = _in_figures(words)
        for match in filter(None, (re.fullmatch(form, figures) for form in OFFSETS)):
            if self.landmarks.has_name(f"{_last_word(match)} {match['origin']}"):
                match = re.fullmatch(match.re, _with_of(match)) or match  # south [of] East Jetty
            if origin := self._origin(match, words):
                miles, (bearing, direction) = _miles(match), _direction(match)
                position = destination(origin.position, Course(miles, bearing))
                return Estimate(position, f"{round(miles, 2):g} nm {direction} of {origin.name}")
        for form, question in ((NO_DISTANCE, "How far"), (NO_DIRECTION, "Which way")):
            if (part := re.fullmatch(form, figures)) and (landmark := self._landmark(part["origin"])):
                raise UnclearPosition(
                    f"{question} from {landmark.name}? Type it like 2 nm SE of {landmark.name}"
                )
        for part in filter(None, (re.fullmatch(form, figures) for form in NAME_FIRST)):
            if landmark := self._landmark(part["origin"]):
                raise UnclearPosition(
                    f"From {landmark.name}, or towards it? Type it like 2 nm SE of {landmark.name}"
                )
        return None

    def _origin(self, match: re.Match[str], words: str) -> Landmark | None:
        name = match["origin"]
        if name and name not in HERE:
            as_typed = " ".join(words.split()[-len(name.split()) :])  # "Three Sisters", and not "3 sisters"
            return self._landmark(as_typed) or self._landmark(name)
        if not (name or match["north"] in ("t", "true") or (match["degrees"] and match["unit"])):
            return None  # half a latitude, or a sentence that has not yet come to its landmark
        if self.own is None:
            raise UnclearPosition("Own position is not known. Give it from a landmark, or in figures.")
        return Landmark("this unit", self.own)

    def _landmark(self, name: str) -> Landmark | None:
        fits = self.landmarks.named(name)
        if not fits and (choice := re.fullmatch(CHOICE, name)):
            namesakes, number = self.landmarks.named(choice[1]), int(choice[2])
            if len(namesakes) > 1:
                fits = namesakes[number - 1 : number]
        if not fits and (place := re.fullmatch(WITH_STATE, name)):
            fits = self.landmarks.named(place[1])
        if len(fits) <= 1:
            return next(iter(fits), None)
        choices = [
            f"#{n} {one.name} ({self._whereabouts(one)})" for n, one in enumerate(fits[:CHOICES_SHOWN], 1)
        ]
        more = f", and {len(fits) - CHOICES_SHOWN} more" if len(fits) > CHOICES_SHOWN else ""
        raise UnclearPosition(f"Which one? Type more of its name, or add {', '.join(choices)}{more}.")

    def _whereabouts(self, landmark: Landmark) -> str:
        if self.own is None:
            return landmark.position.written(0)
        way = course(self.own, landmark.position)
        return f"{way.miles:.0f} nm {compass.point_of(way.bearing)}"


def _in_figures(words: str) -> str:
    words = re.sub(r"(?<=\d),(?=\d{3} ?[ymf])", "", words)  # 1,000 yards
    words = re.sub(r"(?<!\d\d\d)(?<=\d),(?=\d\d?(?!\d))", ".", words)
    for spoken, fraction in AS_FRACTIONS.items():
        words = re.sub(rf"\b{spoken}\b", fraction, words)
    words = re.sub(
        rf"\b({TENS.replace(' ', '|')})[ -]({'|'.join(COUNTING.split()[1:10])})\b", _compound, words
    )
    words = re.sub(r"\b([nsew])[./](?=[nsew]\b| )", r"\1", words)  # N.E. and S/E
    words = " ".join(
        NUMBERS.get(word) or UNSCRAMBLED.get("".join(sorted(word)), word) for word in words.split()
    )
    return re.sub(r"(?<=\d) (?:point|decimal) (?=\d)", ".", words)


def _compound(number: re.Match[str]) -> str:
    return NUMBERS[number[1]][0] + NUMBERS[number[2]]


def _last_word(match: re.Match[str]) -> str:
    """The word before the name, if it is the end of a direction: in "south East Jetty" it is the name's."""
    before = match.string[: max(0, match.start("origin"))].split()
    direction = (match["point"] or "").split()
    if len(before) > 1 and before[-2:] == direction[-2:]:
        return before[-1]
    return "of"


def _with_of(match: re.Match[str]) -> str:
    *before, last = match.string[: match.start("origin")].split()
    return " ".join((*before, "of", last, match["origin"]))


def _miles(match: re.Match[str]) -> float:
    amount = 0.0
    for part in match["amount"].replace("and", "").split():
        above, _, below = part.partition("/")
        amount += float(above) / float(below or 1)
    if match["unit"] == "m":
        raise UnclearPosition("Miles or metres? Type the word.")
    metres = next(size for unit, size in METRES.items() if re.fullmatch(unit, match["unit"] or "nm"))
    if (miles := amount * metres / METRES_PER_MILE) > FARTHEST_MILES:
        raise UnclearPosition(f"That is over {FARTHEST_MILES} miles. Is a decimal point or a unit missing?")
    return miles


def _direction(match: re.Match[str]) -> tuple[float, str]:
    if match["degrees"]:
        if match["north"].startswith("m"):
            raise UnclearPosition("That is magnetic. Apply the variation, and type it like 137T.")
        if (degrees := int(match["degrees"])) > 360:
            raise UnclearPosition("A bearing stops at 360. What should it be?")
        return degrees, f"{degrees % 360:03}T"
    point = "".join(word[0] for word in re.findall(CARDINAL, match["point"]) or match["point"]).upper()
    if point not in compass.POINTS:
        raise UnclearPosition(f"{point} is not a point of the compass. Which way is it?")
    return compass.bearing_of(point), point
