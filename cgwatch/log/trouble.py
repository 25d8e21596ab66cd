"""Why the log cannot be written, and what was done about it, in words for the crew."""

import errno
import sqlite3
from pathlib import Path

from cgwatch.log.errors import LogError, LogRefused, sqlite_code

HELD = "Entries are held in memory until then."
STALLED = f"The log's disk has stopped answering. Check the disk. {HELD}"
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
DENIED = (errno.EACCES, errno.EPERM, errno.EROFS)


def is_full(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in NO_ROOM
    # SQLite reports a file that may not grow as a failed write.
    no_room = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
    return getattr(error, "sqlite_errorcode", None) in no_room


def is_denied(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in DENIED
    return sqlite_code(error) in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM)


def describe(error: BaseException, path: Path) -> str:
    if isinstance(error, LogRefused):
        return f"{error} {HELD}"
    if isinstance(error, LogError) and error.__cause__:
        error = error.__cause__
    if is_full(error):
        return f"The log's disk is full or failing. Free some space in {path.parent}. {HELD}"
    if is_denied(error):
        return f"The log {path} is read-only. Let this user write to it and to its folder. {HELD}"
    if sqlite_code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return f"Another program has locked the log {path}. Close that program. {HELD}"
    if isinstance(error, OSError) or sqlite_code(error) == sqlite3.SQLITE_IOERR:
        cause = getattr(error, "strerror", None) or error
        return f"The log {path} cannot be written ({cause}). Check its folder and its disk. {HELD}"
    return (
        f"A fault in cgwatch stopped the log ({type(error).__name__}: {error}). "
        "Entries are held in memory while it tries again. Keep a paper log, and report this."
    )


def in_reserve(path: Path) -> str:
    return (
        "The log's disk is full or failing. Logging goes on in a small reserve. "
        f"Free some space in {path.parent} now."
    )


def set_aside(aside: Path) -> str:
    return (
        f"The log was damaged. It was set aside as {aside.name} and a new one begun. "
        "Keep that file; earlier entries are in it and in the backups."
    )


def gone(path: Path) -> str:
    return (
        "The log's file went away and could not be copied back. "
        f"Check the disk of {path.parent}; earlier entries may be only in the backups."
    )


def put_back(is_covered: bool, intruder: Path | None) -> str:
    found = f" The file found in its place is now {intruder.name}." if intruder else ""
    if is_covered:
        return (
            f"The log's disk was mounted late, and had no log. The log is on it now, with every entry.{found}"
        )
    return (
        "The log was deleted, moved or replaced while in use. It has been put back with every entry."
        f"{found} Find out who did it."
    )
