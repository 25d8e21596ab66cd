"""`cgwatch setup`: a few questions, a listen to each port, an alarm test, and the file is written."""

import shlex
from pathlib import Path
from typing import get_args

from cgwatch.cli.failure import Failure
from cgwatch.cli.setup.alarm_questions import AlarmQuestions
from cgwatch.cli.setup.draft import Table, check_writable, salvage, save
from cgwatch.cli.setup.listening import Ear
from cgwatch.cli.setup.port_questions import PortQuestions
from cgwatch.cli.setup.prompts import CLEAR, ask, choose, confirm, say
from cgwatch.config.checks import key_checks
from cgwatch.config.load import ConfigError, build_config, default_path
from cgwatch.config.settings import Config, Role, Unit
from cgwatch.config.text_file import read_toml
from cgwatch.geo.typed import read_position
from cgwatch.link.address import station_is_running

UNCHANGED = "Nothing was changed."


def setup(path: Path) -> None:
    ear = Ear()
    try:
        check_writable(path)
        table = _interview(path, ear)
        config = build_config(table, path)
        kept = save(table, path)
    except (EOFError, KeyboardInterrupt):
        say()
        raise Failure(f"Setup was not finished. {UNCHANGED}") from None
    except OSError as error:
        cure = "Check the folder's owner and the free space, or name another file with --config."
        raise Failure(f"Cannot write {path}: {error.strerror}. {UNCHANGED} {cure}") from None
    else:
        _report(config, path, kept)
    finally:
        ear.remind()


def _interview(path: Path, ear: Ear) -> Table:
    folder = path.parent.resolve()
    say(f"Setting up {path}")
    say(f"Enter takes the answer in [brackets], {CLEAR} clears it, and Ctrl+C leaves without saving.\n")
    table, old = _old_settings(path, folder)
    table["unit"] = _ask_unit(table["unit"], old.unit, folder)
    say()
    table["port"] = PortQuestions(old, table.get("port", []), folder, ear).ask()
    say()
    table["alarm"] = AlarmQuestions(old, table.get("alarm", {}), folder).ask()
    return table


def _old_settings(path: Path, folder: Path) -> tuple[Table, Config]:
    try:
        table, config, mistakes = salvage(read_toml(path) if path.exists() else {}, folder)
        question = "Go on without those settings? A copy of the old file is kept"
    except ConfigError as error:
        table, config, _ = salvage({}, folder)
        mistakes, question = [str(error)], "Start afresh? A copy of the old file is kept"
    for mistake in mistakes:
        say(mistake)
    if mistakes and not confirm(question, False):
        raise Failure(f"{UNCHANGED} Mend {path} in an editor, or run setup again.")
    return table, config


def _ask_unit(table: Table, old: Unit, folder: Path) -> Table:
    checks, unit = key_checks(folder)["unit"], dict(table)

    def ask_for(key: str, question: str) -> None:
        unit[key] = ask(question, getattr(old, key) if key in table else "", checks[key])

    ask_for("name", "Unit's name")
    unit["role"] = choose("Kind of unit", get_args(Role), old.role if "role" in table else "")
    ask_for("call_sign", "Call sign (optional)")
    ask_for("mmsi", "MMSI (optional)")
    if unit["role"] == "shore":
        ask_for("position", "Position, if there is no GPS (optional)")
        if unit["position"]:
            say(f"  That is {read_position(unit['position'])}.")
    else:
        unit["shore_coverage"] = confirm("Can a shore station hear DSC where you work?", old.shore_coverage)
    ask_for("time_zone", "Time zone, such as America/New_York (optional)")
    return {key: value for key, value in unit.items() if value != ""}


def _report(config: Config, path: Path, kept: Path | None) -> None:
    print(f"Saved {path}." + (f" The old file is kept as {kept.name}." if kept else ""))
    option = "" if path.absolute() == default_path() else f" --config {shlex.quote(str(path))}"
    if station_is_running(config.log.path):
        say(f"The running station keeps its old settings until `cgwatch{option} stop` and a new start.")
    if not config.lists.landmarks:
        say('For places such as "5 miles east of Cape Henry", name a CSV or GPX file in [lists] landmarks.')
    say(f"Check everything: cgwatch{option} doctor\nStart the watch:  cgwatch{option}")
