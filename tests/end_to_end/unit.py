"""A boat with one radio, and the installed commands run on it as real processes."""

import json
import os
import subprocess
import time

from tests.rig import Cable, write_config
from tests.terminal import CGWATCH, ENVIRONMENT, Terminal


def eventually(condition):
    end = time.monotonic() + 30
    while not (result := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return result


class Unit:
    def __init__(self, folder):
        self.vhf = Cable(folder / "VHF")
        self.config, self.log = write_config(folder, {"VHF": self.vhf}, "boat"), folder / "radio-log.db"

    def run(self, *arguments):
        command = [*CGWATCH, "--config", self.config, *arguments]
        return subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT, check=False)

    def status(self):
        return json.loads(self.run("status", "--json").stdout)

    def entries(self):
        return [json.loads(line) for line in self.run("log", "--format", "jsonl").stdout.splitlines()]

    def console(self, **environment):
        return Terminal([*CGWATCH, "--config", self.config], **environment)

    def hear(self, data):
        os.write(self.vhf.fd, data)
