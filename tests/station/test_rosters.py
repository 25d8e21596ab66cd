"""The unit's own lists."""

from tests import air


async def test_a_broken_list_is_reported_and_its_good_rows_used(rig):
    (rig.folder / "vessels.csv").write_text(f"mmsi,name\nabc,Bad\n{air.VESSEL},Mary Alice\n")
    await rig.start(lists={"vessels": "vessels.csv", "crew": "missing.csv"})
    await rig.hear(air.alert())
    assert (await rig.status())["incidents"][0]["name"] == "Mary Alice"
    assert (await rig.story()).count("was not read in full") == 2
