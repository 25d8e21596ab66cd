"""A `device` that is a program which writes samples: a sound card, an RTL-SDR, or the unit's own command."""

import re
import shlex
from pathlib import Path

from cgwatch.config.settings import Port

ALSA, RTL_SDR, COMMAND = "alsa", "rtlsdr", "command"
FORMS = "Write alsa:plughw:CARD=Device, rtlsdr:0, command:PROGRAM ARGUMENTS or udp://127.0.0.1:7355."
RECEIVER = re.compile(rf"({ALSA}|{RTL_SDR}|{COMMAND}):(?://)?\s*(.*)", re.IGNORECASE | re.DOTALL)
DONGLE = re.compile(r"(\w*)((?:[?&](?:ppm=[-+]?\d{1,3}|gain=\d\d?(?:\.\d)?|direct))*)")
DONGLE_FLAGS = {"ppm": "-p", "gain": "-g", "direct": "-E"}
USUAL_KHZ = {"vhf": 156_525, "voice": 156_800, "mf": 2187.5, "navtex": 518}
HIGHEST_HF_KHZ = 30_000
AUDIO_CENTRE = 1700  # hertz: upper sideband is tuned this far below the channel
FM_RATE = 24_000  # wide enough for a marine channel
LOWEST_RATE, HIGHEST_RATE = 8000, 192_000


def receiver_kind(device: str) -> str | None:
    return found[1].lower() if (found := RECEIVER.fullmatch(device)) else None


def tidied(device: str, folder: Path) -> str:
    """Raises ValueError, with the likely fix. A program's relative path starts from `folder`."""
    kind, rest = _parts(device)
    if not device.isprintable() or not (rest or kind == RTL_SDR):
        raise ValueError(f"{device!r:.80} names no receiver. {FORMS}")
    if kind == RTL_SDR and not DONGLE.fullmatch(rest):
        raise ValueError(
            f"{device!r:.80} is not a dongle. Write rtlsdr:0, or rtlsdr:0?ppm=-3&gain=30&direct."
        )
    if kind != COMMAND:
        return f"{kind}:{rest or 0}"
    try:
        program, *arguments = shlex.split(rest)
    except ValueError:
        raise ValueError("a quotation mark in the command is never closed. Close it or remove it.") from None
    if "|" in arguments:
        raise ValueError("no shell is used, so | does nothing. Write command:sh -c 'FIRST | SECOND'.")
    return f"{kind}:" + shlex.join([str(folder / program) if "/" in program else program, *arguments])


def tuned_khz(port: Port) -> float | None:
    return port.khz or USUAL_KHZ.get(port.band)


def receiver_command(port: Port) -> list[str]:
    kind, rest = _parts(port.device)
    if kind == ALSA:
        coding = ["-t", "raw", "-f", "S16_LE", "-c", "1", "-r", str(port.audio_rate)]
        return ["arecord", "-q", "-D", rest, *coding]
    return _rtl_fm(port, rest) if kind == RTL_SDR else shlex.split(rest)


def _rtl_fm(port: Port, dongle: str) -> list[str]:
    name, *options = re.split("[?&]", dongle)
    hertz, rate = round((tuned_khz(port) or 0) * 1000), port.audio_rate or FM_RATE
    if hertz <= HIGHEST_HF_KHZ * 1000:
        tuning = ["-M", "usb", "-f", hertz - AUDIO_CENTRE, "-s", rate]
    elif rate < FM_RATE:
        tuning = ["-M", "fm", "-f", hertz, "-s", FM_RATE, "-r", rate]
    else:
        tuning = ["-M", "fm", "-f", hertz, "-s", rate]
    command = ["rtl_fm", "-d", name or "0", *map(str, tuning), "-l", "0"]
    for option in options:
        key, _, value = option.partition("=")
        command += [DONGLE_FLAGS[key], value or "direct2"]
    return [*command, "-"]


def _parts(device: str) -> tuple[str, str]:
    found = RECEIVER.fullmatch(device)
    assert found
    return found[1].lower(), found[2].strip()
