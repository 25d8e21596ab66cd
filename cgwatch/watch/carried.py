"""What a log that is begun afresh must be told, so that a restart still finds all that is open."""

from collections.abc import Iterator
from dataclasses import replace

from cgwatch.events.entry import Entry

KEPT = ("case ", "closed ", "outbox ", "quiet ", "state ")
MOST_FOLLOWING = 1000


class Carried:
    """The first entry of each open case and standing state, and the latest of those that followed."""

    def __init__(self) -> None:
        self._first: dict[str, Entry] = {}
        self._following: list[Entry] = []

    def note(self, entry: Entry) -> None:
        for topic in entry.releases:
            if self._first.pop(topic, None):
                self._following = [one for one in self._following if one.topic != topic]
        if entry.topic in self._first:
            self._following.append(entry)
            del self._following[:-MOST_FOLLOWING]
        elif entry.topic.startswith(KEPT):
            self._first[entry.topic] = entry

    def entries(self) -> Iterator[Entry]:
        firsts = [replace(entry, releases=(topic,)) for topic, entry in self._first.items()]
        for entry in firsts + self._following:
            yield replace(entry, text=f"Carried over from the log that was set aside: {entry.text}")
