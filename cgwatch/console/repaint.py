"""Paints and sends only what has changed.

Textual renders nearly every widget for each frame, and sends a changed line from its widget's left edge.
The first is most of the cost of a countdown, and on a wide chart the second swamps a slow link.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator

from rich.console import Console
from rich.control import Control
from textual._compositor import ChopsUpdate, Compositor, ReflowResult
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget


class TightCompositor(Compositor):
    _changed: Collection[Region] = ()  # while a partial update is being rendered

    def reflow(self, parent: Widget, size: Size) -> ReflowResult:
        result = super().reflow(parent, size)
        self._full_map_invalidated = False  # or the map that was just made would be made again
        return result

    def render_partial_update(self) -> ChopsUpdate | None:
        self._changed = [region.intersection(self.size.region) for region in self._dirty_regions]
        update, self._changed = super().render_partial_update(), ()
        return TightUpdate(update.chops, update.spans, update.chop_ends) if update else None

    def _get_renders(self, crop: Region | None = None) -> Iterator[tuple[Region, Region, list[Strip]]]:
        """From front to back, the lines of each widget that show in a cell still to be painted."""
        unpainted: defaultdict[int, int] = defaultdict(int)  # for each line, a bit to a column
        for region in self._changed or [crop or self.size.region]:
            for y in region.line_range:
                unpainted[y] |= _columns(region)
        for widget, (region, clip) in self.visible_widgets.items():
            seen = region.intersection(clip)
            columns = _columns(seen)
            if lines := [y for y in seen.line_range if unpainted[y] & columns]:
                for y in lines:
                    unpainted[y] &= ~columns
                part = Region.from_corners(seen.x, lines[0], seen.right, lines[-1] + 1)
                yield region, part, widget.render_lines(part.translate(-region.offset))


def _columns(region: Region) -> int:
    return (1 << region.right) - (1 << region.x)


class TightUpdate(ChopsUpdate):
    """Sends only the cells that were asked to be refreshed."""

    def render_segments(self, console: Console) -> str:
        sequences: list[str] = []
        for y, start, end in self.spans:
            for (left, strip), right in zip(self.chops[y].items(), self.chop_ends[y], strict=False):
                if strip is not None and left < end and right > start:
                    x = max(left, start)
                    sequences.append(Control.move_to(x, y).segment.text)
                    sequences.append(strip.crop(x - left, end - left).render(console))
        return "".join(sequences)
