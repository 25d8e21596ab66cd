"""What gpsd says between the sentences that it passes on."""

import json
import re
from typing import Any

from cgwatch.wire.tally import Trouble

BANNER = re.compile(rb'\{"class":"VERSION",[^\n]*"proto_major":')
WATCH = b'?WATCH={"enable":true,"nmea":true};\n'
REMARK = b'{"class":"'
NO_DEVICE = Trouble(
    "gpsd",
    "gpsd has no receiver, so nothing comes from it. Check the receiver's cable",
    "gpsd has a receiver again",
)


def only_remarks(data: bytes) -> bool:
    return all(line.startswith(REMARK) for line in data.splitlines())


class Gpsd:
    """gpsd keeps its connection open when its receiver is unplugged, and only remarks on it."""

    def __init__(self) -> None:
        self._devices: set[str] | None = None  # None until gpsd has listed them

    def read(self, raw: bytes) -> None:
        try:
            remark: dict[str, Any] = json.loads(raw)
            if remark["class"] == "DEVICES":
                self._devices = {device["path"] for device in remark["devices"]}
            elif remark["class"] == "DEVICE" and self._devices is not None:
                self._devices.discard(remark["path"])
                if remark.get("activated"):
                    self._devices.add(remark["path"])
        except (ValueError, LookupError, TypeError, RecursionError):
            self._devices = None  # cut or of another form, so nothing is known

    def troubles(self) -> list[Trouble]:
        return [NO_DEVICE] if self._devices == set() else []
