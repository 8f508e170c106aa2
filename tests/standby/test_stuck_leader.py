"""The database's own timeouts end an idle line, but not one that stops in mid-statement."""

import time
from contextlib import closing

import pytest

from emporion_exchange.storage import postgres_line
from emporion_exchange.storage.database import LeadLost
from emporion_exchange.storage.postgres_line import Line, settings_of

COPY = "COPY public.rows FROM STDIN"


@pytest.fixture
def lines(database, monkeypatch):
    with (
        closing(Line(settings_of(database), serving=True)) as leader,
        closing(Line(settings_of(database), serving=True)) as stand_by,
    ):
        assert leader.try_to_lead()
        leader.rows("CREATE TABLE public.rows (body text)")
        monkeypatch.setattr(postgres_line, "SECONDS_SILENT", 0)
        yield leader, stand_by


def takes_over(stand_by):
    return any(stand_by.try_to_lead() or time.sleep(0.02) for _ in range(500))


def test_a_leader_that_stops_while_it_writes_is_replaced_and_stores_nothing(lines):
    leader, stand_by = lines

    def stop_in_mid_write():
        with leader.atomic(), leader.cursor() as cursor, cursor.copy(COPY) as copy:
            copy.write_row(["half"])
            assert takes_over(stand_by)

    with pytest.raises(LeadLost):
        stop_in_mid_write()
    assert stand_by.rows("SELECT * FROM public.rows") == []


def test_a_leader_that_stops_while_it_reads_is_replaced(lines):
    leader, stand_by = lines
    with leader.cursor() as cursor:
        cursor.connection.pgconn.send_query(b"SELECT repeat('x', 50000000)")
        assert takes_over(stand_by)


def test_a_leader_whose_write_is_slow_but_goes_on_is_left_alone(lines):
    leader, stand_by = lines
    progress = (
        "SELECT bytes_processed FROM pg_stat_progress_copy WHERE datname = current_database()"
    )
    with leader.cursor() as cursor, cursor.copy(COPY) as copy:
        for _ in range(5):
            before = stand_by.rows(progress)
            copy.write(b"x\n" * 65536)
            while stand_by.rows(progress) == before:
                time.sleep(0.01)
            assert not stand_by.try_to_lead()
    assert leader.rows("SELECT count(*) FROM public.rows") == [(5 * 65536,)]
