"""Textual sends a changed line from its widget's left edge. On a wide chart, that swamps a slow link."""

from rich.console import Console
from rich.control import Control
from textual._compositor import ChopsUpdate


class TightUpdate(ChopsUpdate):
    """Sends only the cells that were asked to be refreshed."""

    def render_segments(self, console: Console) -> str:
        sequences: list[str] = []
        for y, start, end in self.spans:
            for (left, strip), right in zip(self.chops[y].items(), self.chop_ends[y], strict=False):
                if strip is not None and left < end and right > start:
                    x = max(left, start)
                    sequences += (
                        Control.move_to(x, y).segment.text,
                        strip.crop(x - left, end - left).render(console),
                    )
        return "".join(sequences)
