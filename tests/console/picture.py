"""Draws a screen as SVG. Blocks, lines and braille are shapes, so they join up whatever the reader's font."""

import re
from collections import defaultdict
from html import escape

WIDE, HIGH = 10, 20  # one character cell
BLOCKS = {"█": (0, 20), "▀": (0, 10), "▄": (10, 10), "■": (5, 10), "─": (9.5, 1), "━": (9, 2)}  # top, height
LINES = {
    "│": "m5 0v20",
    "╭": "m10 10q-5 0 -5 5v5",
    "╮": "m0 10q5 0 5 5v5",
    "╰": "m5 0v5q0 5 5 5",
    "╯": "m5 0v5q0 5 -5 5",
    "└": "m5 0v10h5",
    "┘": "m5 0v10h-5",
}
HEAVY_LINES = {"┃": "m5 0v20", "┏": "m10 10h-5v10", "┓": "m0 10h5v10", "┗": "m5 0v10h5", "┛": "m5 0v10h-5"}
BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
SHAPES = "".join(BLOCKS | LINES | HEAVY_LINES) + "\u2801-\u28ff"
RUN = re.compile(f"([{''.join(BLOCKS)}])\\1*|([{SHAPES}])|[^ {SHAPES}]+")


def picture(strips):
    grounds, fills, strokes, words = defaultdict(str), defaultdict(str), defaultdict(str), []
    for row, strip in enumerate(strips):
        column, y = 0, row * HIGH
        for text, style, _ in strip.simplify():
            pen, ground = (style.bgcolor, style.color) if style.reverse else (style.color, style.bgcolor)
            grounds[ground.triplet.hex] += _box(column * WIDE, y, len(text) * WIDE, HIGH)
            for run in RUN.finditer(text):
                x, ink = (column + run.start()) * WIDE, pen.triplet.hex
                if run[1]:
                    top, height = BLOCKS[run[1]]
                    fills[ink] += _box(x, y + top, len(run[0]) * WIDE, height)
                elif line := LINES.get(run[2]) or HEAVY_LINES.get(run[2]):
                    strokes[ink, 2 if run[2] in HEAVY_LINES else 1] += f"M{x} {y}{line}"
                elif run[2]:
                    dots = (dot for bit, dot in enumerate(BRAILLE_DOTS) if ord(run[2]) >> bit & 1)
                    fills[ink] += "".join(_box(x + 1 + 5 * dx, y + 1 + 5 * dy, 2, 2) for dx, dy in dots)
                else:
                    words.append(_words(run[0], x, y, ink, style.bold))
            column += len(text)
    size = f"0 0 {strips[0].cell_length * WIDE} {len(strips) * HIGH}"
    font = 'font-family="DejaVu Sans Mono, Menlo, monospace" font-size="16.6"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{size}" {font}>',
            *(
                f'<path fill="{ink}" shape-rendering="crispEdges" d="{path}"/>'
                for ink, path in (*grounds.items(), *fills.items())
            ),
            *(
                f'<path fill="none" stroke="{ink}" stroke-width="{n}" d="{d}"/>'
                for (ink, n), d in strokes.items()
            ),
            *words,
            "</svg>\n",
        ]
    )


def _box(x, y, width, height):
    return f"M{x} {y:g}h{width}v{height}h-{width}z"


def _words(text, x, y, ink, bold):
    places = " ".join(str(x + n * WIDE) for n in range(len(text)))
    weight = ' font-weight="bold"' if bold else ""
    return f'<text x="{places}" y="{y + 15}" fill="{ink}"{weight}>{escape(text)}</text>'
