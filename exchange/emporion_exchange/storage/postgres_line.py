"""One connection to PostgreSQL, and the lock on it that makes its holder the leader.

Every write goes over the connection that holds the lock. The database frees the lock only by
ending that connection, so a server that has lost the lead cannot write, whatever it believes.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from emporion_exchange.loopback import is_loopback
from emporion_exchange.storage.database import LeadLost, Row, StorageError
from emporion_shared.refusals import BadInput

SCHEMA = "emporion"
OLDEST_VERSION = 14  # which can end a silent session
SECONDS_SILENT = 3  # after which the database ends a server's connection
SECONDS_BETWEEN_BEATS = 0.5
SECONDS_SURE = 1.5  # that the lead is still ours, after the database last answered

_LEAD, _LAYING_OUT = 0x456D706F72696F6E, 0x456D706F72696F6F  # advisory locks
# Where the leader stands in a statement, if the database is waiting for it there.
_AWAITED = f"""
    SELECT pid, query_start, bytes_processed
    FROM pg_locks JOIN pg_stat_activity AS line USING (pid)
    LEFT JOIN pg_stat_progress_copy USING (pid)
    WHERE locktype = 'advisory' AND granted AND (classid::bigint << 32 | objid::bigint) = {_LEAD}
    AND line.datname = current_database() AND state = 'active' AND wait_event_type = 'Client'
"""
_END = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid = %s AND query_start = %s"
_USUAL = {
    "application_name": SCHEMA,
    "client_encoding": "UTF8",
    "connect_timeout": "2",
    "target_session_attrs": "primary",  # a replica would grant the lock too
    "tcp_user_timeout": "5000",
    "keepalives_idle": "2",
    "keepalives_interval": "1",
    "keepalives_count": "3",
}


def settings_of(url: str) -> dict[str, Any]:
    """No message repeats the address, which may hold a password."""
    try:
        if not url.startswith(("postgresql://", "postgres://")):
            raise ValueError
        given = conninfo_to_dict(url)
    except (psycopg.Error, ValueError):
        raise BadInput("--journal: not an address such as postgresql://user@host/name") from None
    if "password" in given or "sslpassword" in given:
        raise BadInput(
            "--journal: other users can read a command line, so leave the password out, and put "
            "it in PostgreSQL's password file or in PGPASSWORD"
        )

    def setting(name: str) -> str:
        return str(given.get(name) or os.environ.get(f"PG{name.upper()}", ""))

    if not all(map(_is_local, (setting("hostaddr") or setting("host")).split(","))):
        if setting("sslmode") in ("disable", "allow", "prefer"):
            raise BadInput("--journal: a database on another computer needs TLS; see sslmode")
        given["sslmode"] = setting("sslmode") or "require"
    return _USUAL | given


class Line:
    """`serving` lines are watched: they beat, and the database ends them when they stop."""

    def __init__(self, settings: dict[str, Any], serving: bool) -> None:
        self.leads = False
        self.on_broken: Callable[[], None] = lambda: None  # on any thread, before `LeadLost`
        self._turn, self._ended = threading.Lock(), threading.Event()
        self._answered = self._awaited_since = time.monotonic()
        self._awaited: list[Row] = []
        try:
            self._connection = psycopg.connect(**settings, autocommit=True)
        except psycopg.Error as error:
            raise LeadLost(_said(error)) from None
        info = self._connection.info
        self.place = f"the database {info.dbname} at {info.host}:{info.port}"
        try:
            self._set_up(serving)
        except BaseException:
            self.close()
            raise
        if serving:
            threading.Thread(target=self._beat, daemon=True).start()

    @contextmanager
    def cursor(self) -> Iterator[psycopg.Cursor[Row]]:
        with self._turn:
            asked = time.monotonic()
            try:
                with self._connection.cursor() as cursor:
                    yield cursor
            except psycopg.Error as error:
                if not self._connection.closed:
                    raise StorageError(_said(error)) from error
                self._break()
                raise LeadLost(_said(error)) from error
            self._answered = asked

    def rows(self, sql: str, *values: object) -> list[Row]:
        with self.cursor() as cursor:
            cursor.execute(sql, values or None)
            return cursor.fetchall() if cursor.description else []

    @contextmanager
    def atomic(self) -> Iterator[None]:
        with self._turn:
            begun = self._connection.info.transaction_status.name in ("INTRANS", "INERROR")
        if begun:
            yield
            return
        self.rows("BEGIN")
        try:
            yield
        except BaseException:
            with suppress(StorageError):
                self.rows("ROLLBACK")
            raise
        self.rows("COMMIT")

    @contextmanager
    def laying_out(self) -> Iterator[None]:
        """Two servers may start at the same moment."""
        with self.atomic():
            self.rows("SELECT pg_advisory_xact_lock(%s)", _LAYING_OUT)
            yield

    def try_to_lead(self) -> bool:
        self.leads = self.leads or self.rows("SELECT pg_try_advisory_lock(%s)", _LEAD)[0][0]
        if not self.leads:
            self._end_a_stuck_leader()
        return self.leads

    def still_leads(self) -> bool:
        """A process that was frozen asks first, or it would answer from an outdated state."""
        if self.leads and time.monotonic() - self._answered > SECONDS_SURE:
            with suppress(StorageError):
                self.rows("SELECT 1")
        return self.leads

    def close(self) -> None:
        self._ended.set()
        with self._turn:
            self.leads, self.on_broken = False, lambda: None
            self._connection.close()

    def _set_up(self, serving: bool) -> None:
        info = self._connection.info
        if info.server_version < OLDEST_VERSION * 10_000:
            raise BadInput(f"{self.place}: PostgreSQL {OLDEST_VERSION} or later is needed")
        if info.parameter_status("server_encoding") != "UTF8":
            raise BadInput(f"{self.place}: its encoding must be UTF8")
        self.rows(f"SET search_path = {SCHEMA}; SET jit = off")
        if not serving:
            self.rows("SET default_transaction_read_only = on")
            return
        for timeout in ("idle_session_timeout", "idle_in_transaction_session_timeout"):
            self.rows(f"SET {timeout} = '{SECONDS_SILENT}s'")
        if self.rows("SHOW synchronous_commit") == [("off",)]:
            self.rows("SET synchronous_commit = on")

    def _end_a_stuck_leader(self) -> None:
        """The database's timeouts end an idle line, but not one that stops in mid-statement."""
        awaited = self.rows(_AWAITED)
        if awaited != self._awaited:
            self._awaited, self._awaited_since = awaited, time.monotonic()
        elif awaited and time.monotonic() - self._awaited_since > SECONDS_SILENT:
            self.rows(_END, *awaited[0][:2])

    def _beat(self) -> None:
        """On a thread, so that a busy event loop does not cost the lead."""
        while not self._ended.wait(SECONDS_BETWEEN_BEATS):
            if time.monotonic() - self._answered > SECONDS_BETWEEN_BEATS / 2:
                with suppress(StorageError):
                    self.rows("SELECT 1")

    def _break(self) -> None:
        self.leads = False
        self._ended.set()
        self.on_broken()


def _is_local(host: str) -> bool:
    return is_loopback(host) or host == "" or host.startswith(("/", "@"))


def _said(error: psycopg.Error) -> str:
    return " ".join(str(error).split())
