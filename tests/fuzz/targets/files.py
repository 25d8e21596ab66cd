"""Files that people save: the configuration, lists, landmarks and rule overrides. Also the link's messages.

Settings are only read. No device or address that an input names is opened.
"""

import json
import re
import tempfile
from functools import cache
from pathlib import Path

from cgwatch.config import lists
from cgwatch.config.landmarks import read_landmarks
from cgwatch.config.load import ConfigError, load_config
from cgwatch.config.settings import Config, RuleChoice
from cgwatch.doctrine.template import fill
from cgwatch.events import actions
from cgwatch.events.entry import Moment
from cgwatch.geo.position import Position
from cgwatch.link import messages
from cgwatch.printable import printable
from cgwatch.records import from_plain, to_plain
from tests import air
from tests.fuzz.invariants import check_position, may_refuse
from tests.watch.stand import Stand, rules_named

LONGEST, SHORT_RUN = 3000, 40
CONFIGS = [
    '[unit]\nname = "CGC Example"\nrole = cutter\nmmsi = 003669999\nspeed = 20\ntime_zone = "UTC"\n'
    'position = "36 51.5N 076 18.0W"\n[log]\npath = "logs/radio.db"\n[duties]\nadd = ["muster"]\n',
    '[unit]\nname = “Tern”\nrole = "boat"\n'
    '[[port]]\nname = "VHF"\ndevice = "radio"\nband = "vhf"\nbaud = 4800\n'
    '[[Port]]\nname = "GPS"\ndevice = "udp://127.0.0.1:10110"\nband = "gps"\n'
    '[plotter]\ndevice = "tcp://[::1]:10111"\n',
    'unit = {name = "Sector", role = "shore"}\n'
    '[[port]]\nname = "HF"\ndevice = "rtlsdr:0?ppm=-3"\nband = "hf"\nkhz = 8414.5\naudio_rate = 24000\n'
    '[[port]]\nname = "16"\ndevice = "command:./listen \'a b\'"\nband = "voice"\naudio_rate = 8000\n'
    '[alarm]\ncommand = ["play", "{sound}"]\n[transmitter]\nletter = "n"',
]
OVERRIDES = [
    '[procedure.incident.clock.afloat-vhf]\nhold = 240\n[procedure.incident.step]\nrelay = "none"\n',
    '[procedure.incident.step.wake]\nbefore = "acknowledge"\nwhen = { role = "cutter", by = "dsc" }\n'
    'text = "Wake {name|\'the engineer\'}."\nsource = "Order 4"\nanswers.Done.sets = { told = "yes" }\n',
    '[script.call-out]\nvoice = "{name:spoken|mmsi:spelled}\\n?AT {position:position}"\n'
    '[schedule.navtex-check]\nat = ["0700", "19:00"]\n',
]
TABLES = [
    'mmsi,name,call sign\n366999011,Tern,WXA1\n3669999,"Sector, ""North""",\n',
    "Crew list\n\nName;Muster station\nDeckhand 1;Bow\n# remark\nDeckhand 2;n/a\n",
    "b1\tname\tlat\tlon\tkhz\trange\nN\tAlder\t36,7\t-76,0\t4.209,5\t280 nm\n",
    "name,lat,lon\nCape Alder,36.9,-76.0\nTern Rock,36 51.5N,075 42.0W\n",
    '<?xml version="1.0"?>\n<gpx><!-- note -->\n'
    '<wpt lat="36.9" lon="-76.0"><name>Cape &amp; Bay</name></wpt>\n'
    '<g:wpt lat="36,8" lon="-75,9"><g:name><![CDATA[A & B]]></g:name></g:wpt><wpt lat="1" lon="2"/></gpx>',
]
LINES = [
    messages.Request(1, actions.StepDone(1, "tell", facts={"name": "TERN"}), 2.5),
    messages.Request(2, actions.BearingTaken(1, 137, origin=Position(36.5, -75.5))),
    messages.Request(3, messages.Ask("status")),
    messages.Reply(3, messages.PortsReport((), b"$\xff")),
    messages.Update(messages.Pulse(Moment(air.NOON, 5, "boot"), 5, 1, {"VHF": "open"}, None, 1), {1: None}),
]
# The first byte says which kind of file the rest is.
SEEDS = [
    *(b"C" + text.encode() for text in CONFIGS),
    *(b"R" + text.encode() for text in OVERRIDES),
    *(b"T" + text.encode() for text in TABLES),
    *(b"L" + messages.encode(line) for line in LINES),
]
WORDS = [
    *b"\" ' = , ; . # [ ] { } < > & | \\ : / ~ \0 \xe9 \xff\xfe \xef\xbb\xbf \xc2\xb2".split(),
    *b"- nan inf 1e999".split(),
    *b'true null "" [] {} "none" 2026-12-20 \\u0000 \\ud800 &#0; <wpt </wpt> <name> <![CDATA[ <!--'.split(),
    *b".answers .step .when before text every each port name type".split(),
    *(b" ", b"\n", b"\r", b"\t", b" = 0\n", b' = "x"\n', b" = [1]\n", b" = {}\n"),
]
READERS = (lists.read_vessels, lists.read_crew, lists.read_navtex_stations, read_landmarks)
PYTHONS_WORDS = re.compile(r": (?:invalid literal|could not convert|Exceeds the limit|not enough values)")


def check(data):
    checks = {b"C": _check_config, b"R": _check_overrides, b"L": _check_link}
    checks.get(data[:1], _check_tables)(data[1:])


@cache
def _folder():
    return tempfile.TemporaryDirectory()


def _saved(data):
    path = Path(_folder().name) / "saved"
    path.unlink(missing_ok=True)  # overwriting would make some file systems wait for the disk
    path.write_bytes(data)
    return path


def _as_windows_saves_it(data):
    """None unless the bytes are plain UTF-8."""
    try:
        text = data.decode()
    except UnicodeDecodeError:
        return None
    return None if "\0" in text else text.replace("\n", "\r\n").encode("utf-16")


def _check_config(data):
    config = None
    with may_refuse(ConfigError):
        config = load_config(_saved(data))
    if config and (other := _as_windows_saves_it(data)):
        assert load_config(_saved(other)) == config
    if config:
        assert config.log.path.is_absolute() and printable(config.unit.name) == config.unit.name
        assert from_plain(Config, to_plain(config)) == config  # as a console is sent it


def _check_overrides(data):
    """Rules that load must carry a distress through."""
    choice = RuleChoice(overrides=_saved(data))
    stand = None
    with may_refuse(ConfigError):
        rules_named.cache_clear()
        stand = Stand(rules=choice)
    if stand:
        assert stand.hear(air.alert()).sounding
        for script in stand.rules.script.values():
            fill(script.voice, stand.case.facts)


def _check_tables(data):
    path = _saved(data)
    results = [read(path) for read in READERS]
    for rows, problems in results:
        assert all(
            printable(problem) == problem and not PYTHONS_WORDS.search(problem) for problem in problems
        )
        assert all(row.name and printable(row.name) == row.name for row in rows)
    vessels, _, stations, landmarks = (rows for rows, _ in results)
    assert all(re.fullmatch("[0-9]{9}", vessel.mmsi) for vessel in vessels)
    for place in (*stations, *(landmark.position for landmark in landmarks)):
        check_position(place)
    if other := _as_windows_saves_it(data):
        path = _saved(other)
        assert [read(path) for read in READERS] == results
        # Nobody is dropped from a muster because of the row above.
        crew, _ = lists.read_crew(_saved(b"name,station\n" + data + b"\nCook,Galley\n"))
        assert crew[-1] == lists.CrewMember("Cook", "Galley")


def _check_link(line):
    try:
        message = messages.decode(line)
    except ValueError:
        return
    written = messages.encode(message)
    assert messages.decode(written) == message
    json.dumps(json.loads(written), allow_nan=False)
