"""Each NAME.capture in captures/ must decode to the lines of NAME.jsonl. See its README.md."""

import json
from pathlib import Path

import pytest

from cgwatch.cli.decode import decode

CAPTURES = sorted((Path(__file__).parent / "captures").glob("*.capture"))


@pytest.mark.parametrize("capture", CAPTURES, ids=lambda path: path.stem)
def test_a_capture_decodes_to_its_expected_lines(capture, capsys):
    expected = [json.loads(line) for line in capture.with_suffix(".jsonl").read_bytes().splitlines() if line]
    decode(str(capture), as_json=True)
    decoded = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert len(decoded) == len(expected)
    # Only the keys that a line gives are compared, so a field added later breaks no capture.
    assert [
        {key: got.get(key) for key in want} for got, want in zip(decoded, expected, strict=True)
    ] == expected
