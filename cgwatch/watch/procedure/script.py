"""The facts for words to say: those of the case, and those of this moment."""

from datetime import datetime, tzinfo
from math import ceil

from cgwatch import zulu
from cgwatch.config.settings import Config
from cgwatch.events.entry import Moment
from cgwatch.geo.course import course
from cgwatch.printable import joined
from cgwatch.watch.board import OwnShip
from cgwatch.watch.navigator import is_current
from cgwatch.watch.procedure.case import INCIDENT, Case
from cgwatch.watch.unit import unit_facts

FOLLOWED = ("nature", "persons", "name", "vessel", "where")


def script_facts(
    config: Config,
    zone: tzinfo,
    case: Case | None,
    own: OwnShip | None,
    now: Moment,
    parent: Case | None = None,
) -> dict[str, str]:
    facts = {
        **unit_facts(config),
        **(case.facts if case else {}),
        "time": f"{zulu.calendar(now.utc):%H%M}Z",
        "local_time": f"{datetime.fromtimestamp(now.utc, zone):%H%M}",
        "speed": f"{config.unit.speed:g}",
    }
    typed = case.picture.typed if case else ()
    # A broadcast follows its incident, which may have changed since it was drafted.
    if case and parent and parent.procedure == INCIDENT:
        facts |= {name: parent.fact(name) for name in FOLLOWED if parent.fact(name) and name not in typed}
    placed = parent if parent and parent.position and "position" not in typed else case
    if placed and placed.position:
        facts["position"] = joined(" ", placed.position, placed.position_is_doubtful and "UNVERIFIED")
        facts["also_where"] = facts.get("where", "")
    # A stale position would be read out as fact, so it is left as a blank.
    if own and is_current(own, now):
        facts["own_position"] = str(own.position)
        if case and case.position:
            way = course(own.position, case.position)
            facts["range"] = f"{way.miles:.1f} miles bearing {round(way.bearing) % 360:03} true"
            facts["eta"] = _in_words(ceil(way.seconds_at(config.unit.speed) / 60))
    return facts


def _in_words(minutes: int) -> str:
    hours, minutes = divmod(minutes, 60)
    return joined(
        " ", hours and f"{hours} hour{'s' * (hours > 1)}", f"{minutes} minute{'s' * (minutes != 1)}"
    )
