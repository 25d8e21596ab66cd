"""Runs the workload under strace, and reads back the system calls that touched its folder."""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

# Every way to change a file or a folder. The disk refuses any of these that it cannot imitate.
TRACED = (
    "?open,openat,?creat,write,writev,pwrite64,pwritev,pwritev2,truncate,ftruncate,fallocate,fsync,fdatasync,"
    "?rename,?renameat,renameat2,?unlink,unlinkat,?mkdir,mkdirat,?rmdir,?link,linkat,sendfile,copy_file_range"
)
CALL = re.compile(r"\d+ +(\w+)\((.*)\) += (\d+)")
OPEN_FILE = re.compile(r"(\d+)<([^>]*)>")


class Call(NamedTuple):
    """Among the arguments, text is bytes, a file descriptor or number is an int, and flags are a str."""

    name: str
    arguments: list
    result: int

    @property
    def said(self):
        """The words of the workload, if this call is its speaking."""
        return self.arguments[1].decode().split() if self.name == "write" and self.arguments[0] == 1 else []


def record(folder, synchronous, stages):
    trace = folder.with_suffix(".strace")
    strace = ["strace", "-f", "--seccomp-bpf", "-zyqq", "-xx", "-s", "70000", "-e", TRACED, "-o", trace]
    workload = [sys.executable, "-m", "tests.log.power.workload", folder, synchronous, str(stages)]
    folder.mkdir()
    subprocess.run([*strace, *workload], cwd=Path(__file__).parents[3], stdout=subprocess.DEVNULL, check=True)
    ours = "".join(f"\\x{byte:02x}" for byte in os.fsencode(folder))
    with trace.open() as lines:
        calls = [_read(line) for line in lines if ours in line or " write(1<" in line]
    trace.unlink()
    return calls


def _read(line):
    name, arguments, result = CALL.match(line).groups()
    plain = [_argument(text) for text in arguments.split(", ") if not text.startswith("AT_FDCWD")]
    return Call(name, plain, int(result))


def _argument(text):
    if text.startswith('"'):
        return bytes.fromhex(text.removesuffix('"')[1:].replace("\\x", ""))
    if descriptor := OPEN_FILE.match(text):
        return int(descriptor[1])
    return int(text) if text.isdecimal() else text
