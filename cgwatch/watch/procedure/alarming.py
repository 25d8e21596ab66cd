"""Sets a card before a report beside the card after it, to find what should sound."""

from cgwatch.events.entry import Moment
from cgwatch.watch.incident.casualty import Casualty
from cgwatch.watch.incident.news import news
from cgwatch.watch.incident.report import Report, without_call
from cgwatch.watch.procedure.case import Case
from cgwatch.watch.procedure.engine import Plan


def news_of(before: Plan | None, after: Plan, report: Report, casualty: Casualty) -> str:
    vessel = after.vessel_of(casualty)
    if report.quiet or vessel is None or not vessel.runs:
        return ""
    if before is None:
        return news(None, vessel.picture, report, "")
    if (before.case.level, after.case.level) == ("urgency", "distress"):
        return "Now a distress"
    new_duty = _new_duty(before.case, after.case, report.at)
    return news(before.picture_of(casualty), vessel.picture, report, new_duty)


def _new_duty(before: Case, after: Case, now: Moment) -> str:
    """A step that a report has added or made due. One whose limit has passed sounds at the next tick too."""
    were = {(without_call(task.key), task.call): task for task in before.tasks}
    added = ""
    for task in after.tasks:
        was = were.get((without_call(task.key), task.call))
        if task.wait and task.wait.hold is None and (was is None or was.wait is None or was.on_hold(now)):
            return f"Now due: {task.text}"
        if was is None and not task.optional:
            added = added or f"New step: {task.text}"
    return added
