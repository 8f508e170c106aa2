"""A PostgreSQL server of the tests' own, on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from importlib.util import find_spec
from itertools import count
from pathlib import Path


def _programs():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    found = debian[-1] if debian else shutil.which("initdb")
    return Path(found).resolve().parent if found and find_spec("psycopg") else None


PROGRAMS = _programs()
_AS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0  # which PostgreSQL refuses
_USER = {"user": "nobody", "cwd": "/"} if _AS_ROOT else {}


class Cluster:
    """With `replica_of`, it streams from that one. Only a `durable` one waits for the disk."""

    def __init__(self, replica_of=None, durable=False):
        self._durable = durable
        self._top, self._names = Path(tempfile.mkdtemp(prefix="emporion-")), count()
        self._data, self._process = self._top / "data", None
        if _AS_ROOT:
            shutil.chown(self._top, "nobody")
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        if replica_of:
            self._run("pg_basebackup", "-d", replica_of.url("postgres"), "-R", "-N", "-c", "fast")
        else:
            small = [] if durable else ["-N", "--wal-segsize=1"]
            self._run("initdb", "-U", "emporion", "-A", "trust", "-E", "UTF8", "--locale=C", *small)
        self.start()

    def url(self, name):
        return f"postgresql://emporion@127.0.0.1:{self.port}/{name}"

    def new_database(self):
        self.sql("postgres", f"CREATE DATABASE {(name := f'market{next(self._names)}')}")
        return name

    def sql(self, name, statement):
        import psycopg

        with psycopg.connect(self.url(name), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def start(self):
        settings = ["-p", str(self.port), "-h", "127.0.0.1", "-c", "unix_socket_directories="]
        settings += [] if self._durable else ["-F", "-B", "16MB"]
        self._process = subprocess.Popen(
            [PROGRAMS / "postgres", "-D", self._data, *settings], stderr=subprocess.DEVNULL, **_USER
        )
        ready = [PROGRAMS / "pg_isready", "-q", "-h", "127.0.0.1", "-p", str(self.port)]
        while subprocess.run(ready, check=False).returncode:
            assert self._process.poll() is None, "PostgreSQL did not start"
            time.sleep(0.05)

    def crash(self):
        self._run("pg_ctl", "stop", "-m", "immediate", "-W")
        self._process.wait()

    def promote(self):
        self._run("pg_ctl", "promote")

    def close(self):
        if self._process.poll() is None:
            self.crash()
        shutil.rmtree(self._top, ignore_errors=True)

    def _run(self, program, *arguments):
        command = [PROGRAMS / program, *arguments, "-D", self._data]
        subprocess.run(command, check=True, capture_output=True, **_USER)
