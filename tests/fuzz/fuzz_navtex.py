"""Fuzzes the readers of NAVTEX text with atheris. See docs/reference/contributing.md."""

import sys

import atheris

with atheris.instrument_imports(include=["cgwatch"]):
    from tests.watch.navtex.noise import PIECES, check_reading


def check(data):
    """Bytes above 127 stand for whole words, or hardly any mutation would reach past the patterns."""
    check_reading("".join(chr(byte) if byte < 128 else PIECES[byte % len(PIECES)] for byte in data))


if __name__ == "__main__":
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
