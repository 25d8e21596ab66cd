from dataclasses import replace
from functools import partial

from cgwatch import zulu
from cgwatch.console.desk import Desk
from cgwatch.console.flows import navtex
from cgwatch.console.search_box import Searchable
from cgwatch.console.text import Ink, Line, Span, heading, row, spread, window
from cgwatch.console.view import PICK, Key, clamped
from cgwatch.events.actions import NoticeMarked
from cgwatch.link.messages import Ask, Done
from cgwatch.printable import joined
from cgwatch.watch.navtex.inbox import MAX_NOTICES
from cgwatch.watch.navtex.reading import Reading, understand_all
from cgwatch.watch.navtex.stations import whose_slot

REREAD_EVERY = 30  # seconds; ranges and expiry change slowly
LIST_ROWS = 20  # on a tall screen the rest previews the selected message


class Readings:
    """The inbox understood, worked out again only when it or the time has moved on."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._state: object = None
        self._readings: list[Reading] = []

    def __call__(self) -> list[Reading]:
        desk = self._desk
        own = navtex.own_position(desk)
        state = (list(desk.board.notices.values()), desk.now.utc // REREAD_EVERY, own is None)
        if state != self._state:
            self._state = state
            self._readings = understand_all(desk.board.notices, navtex.stations(desk), own, desk.now.utc)
        return self._readings


class NavtexTab(Searchable):
    title = "NAVTEX"
    about = (
        "Each message once, in its best form; the log keeps every copy. NEW is unread, PIN is kept for "
        "good, IN AREA means that own position is inside it. Expired and cancelled messages are labelled, "
        "never deleted."
    )
    hint = "words, an identity or a station"

    def __init__(self, desk: Desk, readings: Readings) -> None:
        super().__init__(desk)
        self._readings = readings
        self._words = ""

    def keys(self) -> list[Key]:
        if self.typing:
            return self.search_keys()
        desk, view, keys = self.desk, navtex.chosen_view(self.desk), []
        if listed := self._listed():
            notice = listed[self._place(listed)].notice
            pin = NoticeMarked(notice.number, "unpinned" if notice.pinned else "pinned")
            mark = NoticeMarked(notice.number, "unread" if notice.read else "read")
            keys += [
                Key("enter", "Read", "Read the message", partial(self.pick, str(notice.number))),
                Key(
                    "k",
                    "Unpin" if notice.pinned else "Pin",
                    "Keep it in the inbox, or let it go",
                    partial(desk.act, pin, ""),
                ),
                Key("x", "", "Mark it read or unread", partial(desk.act, mark, "")),
            ]
        order = view.next_sort()
        keys += [
            Key(
                "s",
                f"{order.sort.capitalize()} first",
                "Sort by priority, time or range",
                partial(navtex.choose_view, desk, order),
            ),
            Key(
                "f",
                "Filter",
                "Choose stations, subjects and in-force only",
                partial(navtex.filter_menu, desk),
            ),
            Key("/", "Find", "Search the inbox", lambda: self.begin_search(self._words)),
            Key(
                "escape", "Show all" if self._words else "", "Drop the search", partial(self.search, "", True)
            ),
        ]
        if desk.config.transmitter.letter:
            keys.insert(0, Key("c", "Compose", "Compose a message to send", partial(navtex.originate, desk)))
        if any(port.nasa for port in desk.config.port):
            keys.append(Key("g", "Get stored", "Fetch the NASA receiver's stored messages", self._fetch))
        return keys

    async def search(self, words: str, final: bool) -> None:
        self._words = words

    def put_away(self) -> None:
        self._words = ""  # a forgotten search would hide new warnings

    async def move(self, rows: int) -> None:
        if listed := self._listed():
            self.desk.selected["navtex"] = listed[
                clamped(self._place(listed) + rows, len(listed))
            ].notice.number

    async def pick(self, name: str) -> None:
        self.desk.selected["navtex"] = int(name)
        await navtex.read(self.desk, int(name))

    def lines(self, width: int, height: int) -> list[Line]:
        desk, listed = self.desk, self._listed()
        slot = whose_slot(desk.now.utc, navtex.stations(desk), navtex.own_position(desk))
        whose = f" ({slot.station.name})" if slot.station else ""
        on_air = f"slot {slot.letter}{whose} until {zulu.calendar(slot.end):%H%M}Z"
        full = len(desk.board.notices) >= MAX_NOTICES and "older ones are only in the log"
        count = joined("; ", f"{len(listed)} of {len(desk.board.notices)} messages", full)
        lines = [self.search_line(width) if self.typing else heading(count, width, on_air)]
        if off := replace(navtex.chosen_view(desk), search=self._words).switched_off():
            lines.append([Span(f"  Filtered: {off}. Unread SAR and 00 always show.", "warning", "f")])
        if not listed:
            return [
                *lines,
                [
                    Span(
                        "  Nothing matches." if desk.board.notices else "  No message has been received.",
                        "dim",
                    )
                ],
            ]
        place = self._place(listed)
        rows = height - len(lines) if height < LIST_ROWS + 10 else max(LIST_ROWS, height // 2)
        for index in window(len(listed), place, rows):
            lines.append(
                row(
                    self._line(listed[index], width - 2),
                    width,
                    index == place,
                    f"{PICK}{listed[index].notice.number}",
                )
            )
        if height - len(lines) > 5:
            preview = navtex.message_lines(listed[place], width - 4)
            aside = "Enter reads it all" if len(preview) >= height - len(lines) else ""
            lines += [
                heading(listed[place].subject or "Fragment", width, aside),
                *([Span("  "), *line] for line in preview),
            ]
        return lines

    def _listed(self) -> list[Reading]:
        return replace(navtex.chosen_view(self.desk), search=self._words).listed(self._readings())

    def _place(self, listed: list[Reading]) -> int:
        number = self.desk.selected.get("navtex")
        return next((place for place, one in enumerate(listed) if one.notice.number == number), 0)

    def _line(self, reading: Reading, width: int) -> Line:
        notice, lapsed = reading.notice, reading.status != "in force"
        ink: Ink = "dim" if lapsed else "warning" if notice.alarms else "plain" if notice.read else "strong"
        heard = (
            "age unknown "
            if notice.stored
            else f"{zulu.day(notice.first_heard)} {zulu.calendar(notice.first_heard):%H%M}Z"
        )
        left = [
            Span("NEW " if not notice.read else "PIN " if notice.pinned else "    ", "warning"),
            Span(f"{notice.identity or 'frag'} ", ink),
            Span(f"{heard} ", "dim"),
            Span(
                f"{reading.station.name if reading.station else '':16.16} {reading.subject:26.26} "
                if width > 110
                else "",
                "dim",
            ),
            Span(("SAR " if notice.rescue else "") + reading.headline, ink),
        ]
        if notice.echo:
            return spread(
                left,
                [Span(f" ours: {notice.echo} ", "good" if notice.echo == "matched" else "warning")],
                width,
            )
        if lapsed:
            return spread(left, [Span(f" {reading.status} ", "dim")], width)
        if reading.inside or reading.maybe_inside:
            return spread(left, [Span(f" IN AREA{'?' * reading.maybe_inside} ", "warning")], width)
        return spread(left, [Span(f" {reading.nearest or ''} ", "dim")], width)

    async def _fetch(self) -> None:
        for port in (port for port in self.desk.config.port if port.nasa):
            if await self.desk.ask(Ask("stored", port=port.name), Done):
                self.desk.say("Asked for its stored messages. They are marked as of unknown age.")
