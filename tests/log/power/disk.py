"""A disk that keeps only what POSIX promises: what has been synced. All else is left to chance.

Syncing a file does not sync its name. A sector is written whole or not at all, and so is a rename.
"""

import os
from itertools import pairwise
from pathlib import Path

SECTOR = 512


class File:
    def __init__(self):
        self.synced = bytearray()
        self.changes = []  # (offset, data) for a write, and (size, None) for a new length

    def sync(self):
        self.synced, self.changes = self.after(lambda: True), []

    def after(self, survives):
        content = self.synced.copy()
        for offset, data in self.changes:
            if data is None:
                if survives():
                    content[offset:] = bytes(max(0, offset - len(content)))
                continue
            for start, piece in _pieces(offset, data, survives):
                content += bytes(max(0, start - len(content)))
                content[start : start + len(piece)] = piece
        return content

    def leave_at(self, path, survives):
        path.write_bytes(self.after(survives))


class Folder:
    def __init__(self):
        self.synced = {}
        self.changes = []  # each gives names their files, or None

    def sync(self):
        self.synced, self.changes = self.after(lambda: True), []

    def after(self, survives):
        names = dict(self.synced)
        for change in self.changes:
            if survives():
                names |= change
        return {name: node for name, node in names.items() if node}

    def leave_at(self, path, survives):
        path.mkdir()
        for name, node in self.after(survives).items():
            node.leave_at(path / name, survives)


def _pieces(offset, data, survives):
    """A write is lost, or torn, or whole. Later ones may outlive earlier ones, which is their reordering."""
    if not survives():
        return []
    if survives():
        return [(offset, data)]
    edges = [
        offset,
        *range(offset - offset % SECTOR + SECTOR, offset + len(data), SECTOR),
        offset + len(data),
    ]
    return [(start, data[start - offset : end - offset]) for start, end in pairwise(edges) if survives()]


class Disk:
    def __init__(self, mounted_at):
        self.root, self._mounted_at, self._open = Folder(), mounted_at, {}

    def do(self, call):
        match call.name, call.arguments:
            case "open" | "openat", [path, flags, *_]:
                self._open[call.result] = self._opened(path, flags)
            case "pwrite64", [descriptor, data, _, offset]:
                self._open[descriptor].changes.append((offset, data[: call.result]))
            case ("ftruncate", [descriptor, size]) | ("fallocate", [descriptor, 0, 0, size]):
                self._open[descriptor].changes.append((size, None))
            case "fsync" | "fdatasync", [descriptor]:
                self._open[descriptor].sync()
            case "mkdir" | "mkdirat", [path, _]:
                self._name({path: Folder()})
            case "unlink" | "unlinkat", [path, *_]:
                self._name({path: None})
            case "rename" | "renameat" | "renameat2", [old, new, *_]:
                self._name({old: None, new: self._find(old)})
            case _:
                raise NotImplementedError(f"{call!s:.200}")

    def _opened(self, path, flags):
        if (node := self._find(path)) is None:
            self._name({path: (node := File())})
        elif "O_TRUNC" in flags:
            node.changes.append((0, None))
        return node

    def _find(self, path):
        node = self.root
        for name in Path(os.fsdecode(path)).relative_to(self._mounted_at).parts:
            node = node.after(lambda: True).get(name)
        return node

    def _name(self, nodes):
        (folder,) = {os.path.dirname(path) for path in nodes}  # noqa: PTH120
        self._find(folder).changes.append(
            {Path(os.fsdecode(path)).name: node for path, node in nodes.items()}
        )
