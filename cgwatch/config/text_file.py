"""The one place that reads a file which somebody typed or saved, in whatever form their editor chose."""

import codecs
import json
import re
import stat
import tomllib
from pathlib import Path
from typing import Any

from cgwatch.config.errors import ConfigError
from cgwatch.printable import one_line

MAX_FILE_BYTES = 8 * 2**20  # a list of 100,000 vessels fits
MAX_MENDED_LINES = 200  # each costs a fresh parse

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
DOCUMENT_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF")
WINDOWS_LETTERS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# Western words mix accents with plain letters. A whole word without any is in some other code page.
OTHER_ALPHABET = re.compile(
    r"""
      [\udc80-\udcff] (?=.{0,2}[\udcc0-\udcff]) [^\x00-\x7f]{3}
    | [\udca1-\udcff] [\xa1-\udc7f\udca1-\udcff]{3}    # Korean, parts of which pass for UTF-8
    | (?:\udc83.){3}                                  # Japanese katakana
    """,
    re.VERBOSE,
)
WINDOWS_LINE_END = re.compile(r"(?<!\r)\r+\n")  # without the look behind, a long run of \r takes minutes
FENCE = re.compile(r"^```\w* *$", re.MULTILINE)  # comes along with an example that is copied from Markdown

WORD_PROCESSOR_MARKS = str.maketrans("“”„‘’\xa0", '"""\'\' ')
BARE_VALUE = re.compile(r"""(\s*[\w.-]+\s*=\s*)([^\s"'\[{#][^"#=]*?)\s*(#(?:\s.*)?)?""")
THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+")  # 38,400
TOML_CURES = {
    "Cannot overwrite": "This key is given twice. Remove one, or add the [section] line missing above it.",
    "Cannot declare": "This section is given twice. Join the two; each port starts with [[port]].",
    "Unescaped": "Write a path with / or in 'single quotes'.",
    "Invalid hex": "Write a path with / or in 'single quotes'.",
    "Illegal character": "Check that the closing quote is there.",
    "Unterminated": "Check that the closing quote is there.",
    "Unclosed": "Check the commas and the closing bracket.",
}
GENERAL_CURE = 'Write each line as key = "value" or as [section]; a remark starts with #.'


def read_text(path: Path, most_bytes: int = MAX_FILE_BYTES) -> str:
    """The file's text, with \\n line ends and no byte-order mark."""
    data = _read_bytes(path, most_bytes)
    try:
        text = _decode(data)
    except UnicodeDecodeError:
        raise ConfigError(f"{path}: the text is damaged or cut short. Save it again as UTF-8.") from None
    if data.startswith(DOCUMENT_MARKS) or "\0" in text:
        raise ConfigError(f"{path}: this is not plain text. Save it as text, or a spreadsheet as CSV.")
    # Files joined together keep a mark at each joint; DOS editors end a file with Ctrl+Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    text = WINDOWS_LINE_END.sub("\n", text).replace("\r", "\n")
    if word := OTHER_ALPHABET.search(text):
        line = text.count("\n", 0, word.start()) + 1
        raise ConfigError(f"{path}, line {line}: the file does not say its alphabet. Save it as UTF-8.")
    return FENCE.sub("", text).translate(WINDOWS_LETTERS)


def read_toml(path: Path) -> dict[str, Any]:
    """Forgives curly quotes, and a value left out of quotes such as True, cutter or 003669999."""
    lines = read_text(path).split("\n")
    mends_left = MAX_MENDED_LINES
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            problem, row = _locate(error, lines)
        except (RecursionError, ValueError):
            raise ConfigError(f"{path}: a value is far too long or too deeply nested. Shorten it.") from None
        mended = _mend(lines[row])
        if mended == lines[row] or not mends_left:
            cure = next((cure for start, cure in TOML_CURES.items() if problem.startswith(start)), None)
            shown = one_line(lines[row].strip()[:80])
            raise ConfigError(f"{path}, line {row + 1}: cannot read `{shown}`. {cure or GENERAL_CURE}")
        lines[row] = mended
        mends_left -= 1


def decode_typed(data: bytes) -> str:
    """Keys as a terminal sends them: in UTF-8, or else in Windows-1252."""
    return data.decode("utf-8", "surrogateescape").translate(WINDOWS_LETTERS)


def _read_bytes(path: Path, most: int) -> bytes:
    try:
        # Opening a pipe or a device could wait for ever.
        if not stat.S_ISREG(path.stat().st_mode):
            raise ConfigError(f"{path}: this is a folder or a device. Name a file.")
        with path.open("rb") as file:
            data = file.read(most + 1)
    except FileNotFoundError:
        raise ConfigError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}. Check that this user may read it.") from None
    if len(data) > most:
        raise ConfigError(f"{path}: larger than {most >> 20} MiB. Check that it is the right file.")
    return data


def _decode(data: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding)
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return data.decode("utf-16-le" if odd > even else "utf-16-be")
    return data.decode("utf-8", "surrogateescape")  # what is not UTF-8 is kept, to be read byte by byte


def _locate(error: tomllib.TOMLDecodeError, lines: list[str]) -> tuple[str, int]:
    """Before Python 3.14 the line number is only in the message."""
    if place := re.search(r"\(at line (\d+), column \d+\)$", str(error)):
        return str(error), int(place[1]) - 1
    return str(error), max((row for row, line in enumerate(lines) if line.strip()), default=0)


def _mend(line: str) -> str:
    if (straight := line.translate(WORD_PROCESSOR_MARKS)) != line:
        return straight
    if bare := BARE_VALUE.fullmatch(" ".join(line.split())):
        value = bare[2].replace(",", "") if THOUSANDS.fullmatch(bare[2]) else bare[2]
        return bare[1] + json.dumps(value, ensure_ascii=False)
    return line
