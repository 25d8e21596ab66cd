"""A log that is deleted, moved or replaced while open is put back whole."""

import shutil

import pytest

from cgwatch.log.opening import beside
from cgwatch.log.verify import verify
from tests.log.crew import files_limited_to
from tests.log.filler import fill
from tests.log.story import note, texts


@pytest.mark.parametrize(
    "mishap",
    [
        lambda path: path.unlink(),
        lambda path: path.rename(path.with_name("moved.db")),
        lambda path: beside(path, "-wal").unlink(),
        lambda path: beside(path, "-shm").unlink(),
        lambda path: shutil.rmtree(path.parent),
    ],
    ids=["log", "moved", "wal", "shm", "folder"],
)
async def test_a_log_deleted_while_open_is_put_back_whole(path, crew, mishap):
    fill(path, 50)
    async with crew.writer(path) as writer:
        await writer.append(note("before"))
        mishap(path)
        await writer.append(note("after"))
        assert texts(path)[50:] == ["before", "after"]
    assert verify(path).entries == 52
    assert ["put back" in notice for notice in crew.notices] == [True]
    assert crew.troubles == []


async def test_a_log_deleted_just_before_the_end_is_put_back(path, crew):
    async with crew.writer(path) as writer:
        await writer.append(note("only"))
        path.unlink()
    assert texts(path) == ["only"]


async def test_a_deleted_log_is_kept_open_until_there_is_room_to_copy_it(path, crew):
    fill(path, 50)
    async with crew.writer(path) as writer:
        path.unlink()
        with files_limited_to(8192):
            writer.append(note("held"))
            assert not await writer.flush()
    assert verify(path).entries == 51


async def test_a_shorter_log_put_in_the_logs_place_is_set_aside_unharmed(path, crew):
    fill(path, 50)
    fill(other := path.with_name("other.db"), 5)
    theirs = other.read_bytes()
    async with crew.writer(path) as writer:
        await writer.append(note("before"))
        other.replace(path)
        await writer.append(note("after"))
    assert texts(path)[50:] == ["before", "after"]
    assert [file.read_bytes() for file in path.parent.glob("*found*")] == [theirs]
    assert "radio-log.found-1.db" in crew.notices[0]
