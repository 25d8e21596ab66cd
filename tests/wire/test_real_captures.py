import csv
import json
import re

import pytest

from cgwatch.events.messages import Unreadable
from cgwatch.wire.playback import Playback
from tests.samples import SAMPLES, needs_samples
from tests.wire.traffic import decode

pytestmark = needs_samples

WORDS = {
    "distress_alert": "alert",
    "distress_self_cancel": "cancel",
    "distress_relay": "relay",
    "position_reply": "position",
    "all_ships": "announcement",
    "disabled_adrift": "adrift",
    "fire_explosion": "fire",
}
FIELDS = {
    "kind": "kind",
    "category": "category",
    "caller_mmsi": "sender",
    "mmsi_in_distress": "casualty",
    "nature": "nature",
    "time": "fix_time",
    "channel": "channel",
    "frequency_khz": "khz",
}


def test_every_call_has_its_stated_meaning():
    samples = [json.loads(line) for line in (SAMPLES / "dsc-calls.jsonl").read_text().splitlines()]
    assert len(samples) == 14
    for sample in samples:
        meaning = sample["meaning"]
        (call,) = Playback().play(["\r\n".join(sample["lines"]).encode()])
        if meaning["kind"] == "expansion_only":
            assert isinstance(call, Unreadable)
            continue
        for theirs, ours in FIELDS.items():
            assert getattr(call, ours) == WORDS.get(meaning[theirs], meaning[theirs]), sample["id"]
        place = (call.position.lat, call.position.lon) if call.position else (None, None)
        assert place == pytest.approx((meaning["lat"], meaning["lon"]), abs=1e-6)
        assert (call.verified, call.is_answer) == (sample["checksum_ok"], meaning["ack"] == "B")


def test_every_archive_message_is_recovered_whatever_the_chunk_size():
    archive = SAMPLES / "navtex" / "archive"
    with (archive / "index.csv").open() as index:
        rows = list(csv.DictReader(index))
    assert len(rows) == 1964
    for name in {row["file"] for row in rows}:
        data = (archive / name).read_bytes()
        messages = decode(data)
        assert decode(data, chunk=13) == messages
        remaining = iter(messages)
        for row in (row for row in rows if row["file"] == name):
            source = data[int(row["offset"]) :][: int(row["length"])]
            found = next(
                m for m in remaining if m.identity == source[5:9].decode() and source.startswith(m.raw)
            )
            # It may end early only where the source holds the framing of another message.
            if not re.search(rb"NNN|ZC|,,,,|\+:\+:|\n>", source[9:].rstrip()[:-4]):
                assert found.complete and found.raw == source.rstrip()
                body = source[9:].rstrip()[:-4].decode()
                assert found.text == re.sub("[_~]", "*", body).replace("\a", "").strip()


@pytest.mark.parametrize("chunk", [1, 7, None])
def test_every_receiver_file_is_one_whole_message_alone_or_run_together(chunk):
    files = sorted((SAMPLES / "navtex" / "wib2").glob("*/*"))
    assert len(files) == 58
    alone = [message for file in files for message in decode(file.read_bytes(), chunk)]
    assert [(m.identity, m.complete) for m in alone] == [(file.stem, True) for file in files]
    assert [m.bad_characters for m in alone] == [file.read_bytes().count(b"_") for file in files]
    together = decode(b"".join(file.read_bytes() for file in files), chunk)
    assert [(m.identity, m.text) for m in together] == [(m.identity, m.text) for m in alone]


def test_a_modems_log_has_fifteen_messages_and_three_fragments():
    messages = decode((SAMPLES / "navtex" / "uscg-hf-sitor-2011.txt").read_bytes())
    assert [m.complete for m in messages] == [False, *[True] * 15, False, False]
