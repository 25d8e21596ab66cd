"""`cgwatch report`: the monthly reports."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from datetime import UTC
from functools import partial
from itertools import chain

from cgwatch.cli.failure import BadInput
from cgwatch.cli.log_output import emit, log_errors, option
from cgwatch.config.load import local_zone
from cgwatch.config.settings import Config
from cgwatch.log.dates import Period, month_period, read_month
from cgwatch.log.reader import LogReader
from cgwatch.paperwork.remarks import stamp
from cgwatch.paperwork.reports.dsc import dsc_counts
from cgwatch.paperwork.reports.equipment import equipment_status
from cgwatch.paperwork.reports.response import response_times
from cgwatch.printable import one_line
from cgwatch.zulu import MONTHS

Report = Callable[[LogReader, Period], Iterator[str]]
REPORTS: dict[str, Report] = {"dsc": dsc_counts, "response": response_times, "equipment": equipment_status}


def run(config: Config, args: argparse.Namespace) -> None:
    now, zone = time.time(), local_zone(config) if args.local else UTC
    first = option("--month", read_month, args.month, now, zone)
    name, month = f"{MONTHS[first.month - 1]} {first.year}", month_period(first, zone)
    if month.start >= now:
        raise BadInput(f"--month: {name} has not begun. Check the month, and this machine's clock.")
    period = Period(month.start, min(month.end, now))
    heading = [
        f"{one_line(config.unit.name)}: monthly report for {name}",
        f"From {stamp(period.start, zone)} to {stamp(period.end, zone)}"
        + (" (the month is not over)" if now < month.end else ""),
    ]
    with log_errors(), LogReader(config.log.path) as log:
        reports = REPORTS | {"equipment": partial(equipment_status, is_running=_is_running(config))}
        chosen = [reports[args.report]] if args.report else reports.values()
        lines = chain(heading, *(("", *report(log, period)) for report in chosen))
        emit(f"{line}\n" for line in lines)


def _is_running(config: Config) -> bool:
    if sys.platform != "linux":
        return False
    from cgwatch.link.address import station_is_running  # which only Linux can import

    return station_is_running(config.log.path)
