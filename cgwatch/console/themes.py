"""The palettes, as Textual themes. Red is for distress and failure, and only ever repeats the words.

The ground, text and alarm colours of the three full palettes are OpenBridge's.
"""

from textual.theme import Theme

from cgwatch.config.settings import Palette

COLOURLESS = "colourless"
FULL = ("day", "dusk", "night")

# Each row gives day, dusk and night. Amber text spares night vision, and leaves red free to mean alarm.
FULL_COLOURS = {
    "background": "#f7f7f7 #1f1f1f #000000",
    "foreground": "#1f1f1f #e9e9e9 #eaa75e",
    "muted": "#5a5a5a #a8a8a8 #b07f48",
    "edge": "#a8a8a8 #585858 #6f4424",
    "panel": "#e4e4e4 #303030 #1c1c1c",
    "selected": "#d7e7ff #1c2e52 #262626",
    "accent": "#005faf #5fafff #ffc77f",
    "success": "#006b2d #5fd787 #87af5f",
    "warning": "#944a00 #ffaf00 #ffaf00",
    "error": "#c40015 #ff7878 #ff4a52",
    "distress": "#e30019 #e1000e #b00010",
    "on-distress": "#ffffff #ffffff #ffe0c0",
    "urgency": "#fe9413 #fa7d00 #c46400",
    "on-urgency": "#000000 #000000 #000000",
    "equipment": "#ffdb42 #ffcc16 #a08700",
    "on-equipment": "#000000 #000000 #000000",
    "drill": "#5f5faf #5f5faf #303060",
    "on-drill": "#ffffff #ffffff #eaa75e",
    "sea": "#e4f1fb #101c28 #000000",
    "land": "#e6cd96 #55523a #38290f",
    "grid": "#a9bccb #3a4a58 #4a3419",
}
# With 16 colours, the nearest match to each of the above would make alarm and warning the same red.
SIXTEEN_COLOURS = {
    "background": "white black black",
    "foreground": "black white yellow",
    "muted": "black white yellow",
    "edge": "black blue yellow",
    "panel": "white black black",
    "selected": "white black black",
    "accent": "blue cyan yellow",
    "success": "blue green green",
    "warning": "magenta yellow yellow",
    "error": "red red red",
    "distress": "red red red",
    "on-distress": "bright_white bright_white bright_white",
    "urgency": "magenta magenta magenta",
    "on-urgency": "bright_white bright_white bright_white",
    "equipment": "yellow yellow yellow",
    "on-equipment": "black black black",
    "drill": "blue blue blue",
    "on-drill": "bright_white bright_white bright_white",
    "sea": "white black black",
    "land": "yellow yellow yellow",
    "grid": "cyan blue blue",
}
# Where there is no shade to spare for a bar, a cursor or a field, a text style marks it.
SHADED = {"emphasis": "bold", "filled": "bold", "cursor-style": "bold", "field-style": "none"}
UNSHADED = {"emphasis": "bold", "filled": "not bold", "cursor-style": "reverse", "field-style": "underline"}


def theme(palette: Palette, colour_system: str | None) -> Theme:
    """`colour_system` is Rich's name for what the terminal can show, or COLOURLESS."""
    column = FULL.index(palette)
    if colour_system == COLOURLESS:
        return _theme(palette, dict.fromkeys(FULL_COLOURS, "ansi_default"), UNSHADED | {"filled": "reverse"})
    if colour_system == "standard":
        colours = {name: f"ansi_{row.split()[column]}" for name, row in SIXTEEN_COLOURS.items()}
        # The Linux console shows bold as a paler colour, which a white ground swallows.
        return _theme(palette, colours, UNSHADED | ({"emphasis": "not bold"} if palette == "day" else {}))
    return _theme(palette, {name: row.split()[column] for name, row in FULL_COLOURS.items()}, SHADED)


def _theme(name: str, colours: dict[str, str], styles: dict[str, str]) -> Theme:
    stock = {
        "text": "foreground",
        "text-muted": "muted",
        "text-disabled": "muted",
        "footer-background": "panel",
        "footer-key-foreground": "accent",
        "block-hover-background": "panel",
        "screen-selection-background": "accent",
        "screen-selection-foreground": "background",
    }
    return Theme(
        name,
        primary=colours["accent"],
        accent=colours["accent"],
        warning=colours["warning"],
        error=colours["error"],
        success=colours["success"],
        foreground=colours["foreground"],
        background=colours["background"],
        surface=colours["background"],
        panel=colours["panel"],
        dark=name != "day",
        variables=colours | styles | {variable: colours[ours] for variable, ours in stock.items()},
    )
