from textual import events

from cgwatch.console.dialogs.page import Page


class Briefing(Page):
    """Read before signing in. A name typed too soon, such as "BM2 Ortiz", must not act as commands."""

    heeds_capitals = True

    def on_key(self, event: events.Key) -> None:
        if self.typing or (event.character or "").isupper():
            self.typing = True
            self.desk.warn("Read this, then press Enter to go on. For a MAYDAY, press F3.")
