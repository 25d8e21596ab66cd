"""The station itself may stall: a Pi that swaps, or a laptop that is busy."""

import os
import select

from tests import air


async def test_a_line_is_not_judged_cut_while_its_rest_waits_unread(rig):
    await rig.start()
    line, cable = air.alert(), rig.cables["VHF"]
    await rig.hear(line[:30])
    os.write(cable.fd, line[30:])
    assert select.select([cable._far], [], [], 20)[0]
    rig.wait(2)  # the heartbeat comes round before the event loop has read the port
    await rig.hear(air.call())
    (incident,) = (case for case in rig.board.cases.values() if case.procedure == "incident")
    assert (incident.picture.verified, incident.picture.times_heard, rig.board.faults) == (True, 1, {})
    assert "cut short" not in await rig.story()
