"""Which steps were undone. The entry that undoes one names the step and, from version 1.1, its time."""

import sys
from collections.abc import Iterable

from cgwatch.events.actions import RECORDED_ANSWER, AnswerRecorded, StepDone, StepUndone
from cgwatch.events.entry import Entry
from cgwatch.log.query import Query
from cgwatch.log.reader import LogReader

Undoings = dict[int, Entry]  # by the id of the entry that was undone


def undoings_among(entries: Iterable[Entry]) -> Undoings:
    """`entries` are of one incident, oldest first."""
    standing: dict[str, list[Entry]] = {}
    undoings = {}
    for entry in entries:
        match entry.event if entry.kind == "step" and entry.data else None:
            case StepDone(step=key):
                standing.setdefault(key, []).append(entry)
            case AnswerRecorded():
                standing.setdefault(RECORDED_ANSWER, []).append(entry)
            case StepUndone(step=key, done_at=done_at):
                if done := [one for one in standing.get(key, ()) if done_at in (None, one.at.utc)]:
                    standing[key].remove(done[-1])
                    undoings[done[-1].id] = entry
    return undoings


def undoings_since(log: LogReader, first_id: int) -> Undoings:
    query = Query(kinds=("step",), words="undone", ids=range(first_id, sys.maxsize))
    undoings: Undoings = {}
    for case in {entry.case for entry in log.entries(query) if entry.case}:
        undoings |= undoings_among(log.entries(Query(case=case)))
    return undoings
