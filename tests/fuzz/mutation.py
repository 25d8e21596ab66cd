"""Damages an input in the ways that reach furthest into a parser of text."""

import re

FIGURES = re.compile(rb"\d+")
EDGE_NUMBERS = (
    b"0 00 1 9 12 24 29 31 32 59 60 90 91 99 180 181 360 999 2400 9999 1e9 99999999999999999999".split()
)


def mutated(data, target, dice):
    for _ in range(dice.choice((1, 1, 2, 3, 6))):
        data = _changed_once(data, target, dice)[: target.LONGEST]
    return data


def _changed_once(data, target, dice):
    start = dice.randint(0, len(data))
    end = start + dice.choice((0, 0, 1, 1, 2, 4, 16))
    before, part, after = data[:start], data[start:end], data[end:]
    match dice.randrange(12):
        case 0:
            return before + after
        case 1:
            return before + dice.randbytes(1) + after
        case 2:
            return before + dice.choice(target.SEEDS)
        case 3:
            other = dice.choice(target.SEEDS)
            return before + other[dice.randint(0, len(other)) :][: dice.randint(1, 80)] + after
        case 4:
            # A long run is what makes a pattern backtrack.
            times = dice.choices((2, 3, 5, 30, target.LONGEST // 4), weights=(8, 4, 4, 3, 1))[0]
            return before + (part or dice.choice(target.WORDS)) * times + after
        case 5 | 6 if figures := FIGURES.search(data, start):
            like_it = bytes(dice.choices(b"0123456789", k=len(figures[0])))
            number = dice.choice((like_it, dice.choice(EDGE_NUMBERS)))
            return data[: figures.start()] + number + data[figures.end() :]
    return before + dice.choice(target.WORDS) + after
