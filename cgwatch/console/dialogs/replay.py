from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import OptionList

from cgwatch import zulu
from cgwatch.console.desk import Desk
from cgwatch.console.dialogs.dialog import Dialog
from cgwatch.console.text import DIM, GOOD, STRONG, Row, ink, line, said
from cgwatch.console.widgets.lines import Lines
from cgwatch.console.widgets.listing import Listing
from cgwatch.link.audio import Clip, Clips, PlayClip
from cgwatch.link.messages import Ask, Done

NOT_SET_UP = 'Instant replay is off. It needs a [[port]] with band = "voice": run `cgwatch setup`.'


async def open_replay(desk: Desk) -> None:
    if not any(port.band == "voice" for port in desk.config.port):
        desk.say(NOT_SET_UP, warning=True)
    elif any(isinstance(dialog, Replay) for dialog in desk.dialogs):
        return
    elif clips := await desk.ask(Ask("clips"), Clips):
        desk.open(Replay(desk, clips))


class Replay(Dialog):
    HELP = (
        "Each transmission of the last half hour, newest first. It plays on the station's loudspeaker, "
        "and goes on when you close this list, so that you can type what you hear. The last line has "
        "everything, for a voice too faint to be listed."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "play", "Play", priority=True, tooltip="Play it on the station's loudspeaker"),
        Binding("s", "play(True)", "Slowly", tooltip="Play it slowly, at the same pitch"),
        Binding("x", "stop", "Stop", tooltip="Stop playing"),
    ]

    def __init__(self, desk: Desk, clips: Clips) -> None:
        super().__init__(desk, "Instant replay")
        self._clips, self._played = clips, ("", -1)
        self._shown: list[Clip] = []
        self._list, self._note = Listing(), Lines(classes="note")

    def compose(self) -> ComposeResult:
        yield from (self._note, self._list)

    def keyboard_target(self) -> Listing:
        return self._list

    @property
    def _chosen(self) -> Clip | None:
        return dict(enumerate(self._shown)).get(self._list.highlighted or 0)

    async def fetch(self) -> None:
        if not self.desk.mirror.lost:
            self._clips = await self.desk.ask(Ask("clips"), Clips) or self._clips

    def redraw(self) -> None:
        chosen, self._shown = self._chosen, list(self._clips.clips)
        has_speech = any(not clip.is_everything for clip in self._shown)
        self._note.display = not has_speech
        self._note.show([said("No transmission has been heard in the last half hour.", DIM)])
        self._list.show([self._row(clip) for clip in self._shown])
        if self._shown:  # a new transmission must not slip under the finger
            same = (place for place, clip in enumerate(self._shown) if chosen and _key(clip) == _key(chosen))
            self._list.highlighted = next(same, 0)

    def _row(self, clip: Clip) -> Row:
        minutes = max(0, self.desk.now.utc - clip.began) // 60
        when = f"{minutes:.0f} min ago" if minutes else "just now"
        words = line(
            ink(f" {zulu.clock(clip.began)}  ", STRONG),
            f"{clip.port}  {max(1, clip.seconds):3.0f} s  ",
            ink("everything, up to now" if clip.is_everything else when, DIM),
            ink("  PLAYING" if self._clips.is_playing and _key(clip) == self._played else "", GOOD),
        )
        return Row(words, most=1)

    async def on_option_list_option_selected(self, _: OptionList.OptionSelected) -> None:
        await self.run_action("play")

    async def action_play(self, is_slow: bool = False) -> None:
        if (clip := self._chosen) is None:
            return
        if await self.desk.ask(PlayClip(clip.port, clip.number, is_slow), Done):
            self._played = _key(clip)
            await self.fetch()

    async def action_stop(self) -> None:
        await self.desk.ask(Ask("stop playing"), Done)
        await self.fetch()


def _key(clip: Clip) -> tuple[str, int]:
    return clip.port, clip.number
