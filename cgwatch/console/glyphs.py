"""Which characters a terminal can show, and stand-ins for the rest."""

import os
import sys
import unicodedata
from enum import Enum

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter


class Glyphs(Enum):
    ALL = "all"
    CONSOLE_FONT = "console font"  # the Pi's own screen: square lines and the full block, but little more
    ASCII = "ascii"


BRAILLE = dict.fromkeys(range(0x2801, 0x2900), "·")
THIN_BLOCKS = dict.fromkeys(map(ord, "▁▂▃▄▅▆▇▉▊▋▌▍▎▏"), " ")  # the ends of a scrollbar
IN_CONSOLE_FONT = BRAILLE | THIN_BLOCKS | str.maketrans("╭╮╰╯━┏┓┗┛┃▸◂▼▲…✓○●", "┌┐└┘═╔╗╚╝║><v^~xo*")
IN_ASCII = str.maketrans("─═│║┌┐└┘╔╗╚╝┼·•█■", "-=||+++++++++.*##")


def glyphs_here(ascii_only: bool | None) -> Glyphs:
    """`ascii_only` is the setting. None follows the locale."""
    if ascii_only or (ascii_only is None and not _locale_is_utf8()):
        return Glyphs.ASCII
    return Glyphs.CONSOLE_FONT if os.environ.get("TERM") == "linux" else Glyphs.ALL


def _locale_is_utf8() -> bool:
    """Python takes the C locale for UTF-8, so ask the environment. It adds an LC_CTYPE of its own, too."""
    added_by_python = sys.flags.utf8_mode and os.environ.get("LC_CTYPE") == "C.UTF-8"
    names = ("LC_ALL", "LANG") if added_by_python else ("LC_ALL", "LC_CTYPE", "LANG")
    locale = next((os.environ[name] for name in names if os.environ.get(name)), "UTF-8")
    return "UTF" in locale.upper()


class StandIns(LineFilter):
    """Sees everything on its way to the terminal, Textual's own borders and scrollbars included."""

    def __init__(self, glyphs: Glyphs) -> None:
        super().__init__()
        self._ascii_only = glyphs is Glyphs.ASCII

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(self._showable(text), style, control) for text, style, control in segments]

    def _showable(self, text: str) -> str:
        text = text.translate(IN_CONSOLE_FONT)
        return "".join(map(_in_ascii, text.translate(IN_ASCII))) if self._ascii_only else text


def _in_ascii(character: str) -> str:
    base = unicodedata.normalize("NFD", character)[0]
    return base if base.isascii() else "?" * cell_len(character)
