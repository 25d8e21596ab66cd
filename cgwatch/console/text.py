"""Coloured text for the widgets. It is built from parts, and never read as markup."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from textual.content import Content
from textual.style import Style

from cgwatch.printable import one_line, printable
from cgwatch.watch.procedure.case import Level

# The colours are the theme's.
PLAIN = ""
DIM = "$muted"
STRONG = "$emphasis $foreground"
KEY = "$emphasis $accent"
GOOD = "$success"
WARNING = "$emphasis $warning"
DANGER = "$emphasis $error"
STRUCK = "strike $muted"
DRILL = "$filled $on-drill on $drill"

NOTHING = Content()


def filled(level: Level) -> str:
    """The style of an alarm's coloured bar."""
    return f"$filled $on-{level} on ${level}"


def ink(text: object, style: str = PLAIN) -> Content:
    return _inked(str(text), style)


@lru_cache(maxsize=512)
def _inked(text: str, style: str) -> Content:
    """Each second says nearly all that the last one did."""
    return Content.styled(printable(text), style)


def line(*parts: Content | str) -> Content:
    return Content.assemble(*(one_line(part) if isinstance(part, str) else part for part in parts))


def pressing(key: str, words: Content) -> Content:
    """A click on the words presses the key, unless a dialog would take it for something else."""
    return clickable(f"screen.press({key!r})", words)


def clickable(action: str, words: Content) -> Content:
    return words.stylize(Style.from_meta({"@click": action}))


def hint(key: str, words: str) -> Content:
    """A key and what it does, as the footer writes them."""
    return pressing(key, line(ink(key, KEY), ink(f" {words}", DIM)))


@dataclass(frozen=True, eq=False)
class Row:
    """`body` wraps between `lead` and `tail`, which stay whole."""

    body: Content = NOTHING
    lead: Content = NOTHING
    tail: Content = NOTHING
    most: int = 0  # lines, if there is a limit
    fill: str = ""  # a style for the whole width

    def __eq__(self, other: object) -> bool:
        """Content's own equality ignores colour."""
        return (
            isinstance(other, Row)
            and self.body.is_same(other.body)
            and self.lead.is_same(other.lead)
            and self.tail.is_same(other.tail)
            and (self.most, self.fill) == (other.most, other.fill)
        )

    def lines(self, width: int) -> list[Content]:
        indent = self.lead.cell_length
        room = max(1, width - indent - self.tail.cell_length)
        if self.most == 1 or (self.body.cell_length <= room and "\n" not in self.body.plain):
            first, rest = self.body.first_line.truncate(room, ellipsis=True), []
        else:
            first, *rest = self.body.wrap(room)
        if self.most and len(rest) >= self.most:
            rest[self.most - 2 :] = [(rest[self.most - 2].rstrip() + " …").truncate(room, ellipsis=True)]
        if self.tail:
            first = first.truncate(room, pad=True) + self.tail
        lines = [self.lead + first, *(one.pad_left(indent) for one in rest)]
        if self.fill:
            return [one.truncate(width, pad=True).stylize_before(self.fill) for one in lines]
        return lines


def lay_out(rows: Iterable[Row], width: int) -> list[Content]:
    return [one for row in rows for one in row.lines(width)]


def said(text: object, style: str = PLAIN, most: int = 0) -> Row:
    """A paragraph in one style."""
    return Row(ink(text, style), most=most)


def labelled(label: str, body: Content, indent: int = 16) -> Row:
    return Row(body, ink(label.ljust(indent), DIM))
