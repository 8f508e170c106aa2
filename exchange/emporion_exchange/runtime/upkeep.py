"""Checks the whole journal after a start, and keeps the snapshot recent. Orders never wait."""

import asyncio
import logging
import pickle
import time
from contextlib import suppress

from emporion_exchange.core import audiences, notices
from emporion_exchange.core.decisions import Decision
from emporion_exchange.core.facts import Note
from emporion_exchange.runtime.child_process import ask
from emporion_exchange.runtime.writer import NotStored, Writer
from emporion_exchange.storage.folder import Folder
from emporion_exchange.storage.snapshots import Snapshot
from emporion_shared.language import text
from emporion_shared.registry import Role

WORKER = "emporion_exchange.runtime.upkeep_process"
FACTS_BETWEEN_SNAPSHOTS = 10_000  # about half a second of a start
SECONDS_BETWEEN_LOOKS = 1.0
REST = 2  # times as long as the last snapshot took

log = logging.getLogger(__name__)


class Upkeep:
    def __init__(self, writer: Writer, folder: Folder) -> None:
        self._writer, self._folder = writer, folder
        self.saved_through = 0
        self.damage: list[str] = []

    async def run(self) -> None:
        self.saved_through = Snapshot(self._folder.path).number()
        await self._check_journal()
        while True:
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
            if self._writer.number - self.saved_through >= FACTS_BETWEEN_SNAPSHOTS:
                began = time.monotonic()
                await self._save()
                await asyncio.sleep(REST * (time.monotonic() - began))

    async def _check_journal(self) -> None:
        """A start reads neither the days that have ended, nor what the snapshot stands for."""
        if self._writer.number < FACTS_BETWEEN_SNAPSHOTS:  # not worth a process
            self.damage = self._folder.journal.broken_links()
        else:
            self.damage = await self._work("check") or []
        if self.damage:
            log.error("The journal is damaged: %s", self.damage[0])
            words = text(
                "The journal is damaged: {first}. Run emporion audit, and keep your backups",
                first=self.damage[0],
            )
            told, note = [audiences.of_role(Role.OPERATOR)], Note("journal_damaged", words)
            with suppress(NotStored):
                await self._writer.run(
                    lambda state, _: Decision(notices.to_all_of(state, told, "alarm", note), None)
                )

    async def _save(self) -> None:
        """After a failure too, the next try waits for more facts."""
        self.saved_through = self._writer.number
        if await self._work("save") is not None:
            log.info("Saved a snapshot", extra={"facts": self.saved_through})

    async def _work(self, job: str) -> list[str] | None:
        folder = self._folder
        try:
            outcome: list[str] | str = await ask(WORKER, (job, folder.path, folder.source.reader()))
        except (OSError, EOFError, pickle.UnpicklingError):
            outcome = "its process ended early"
        if isinstance(outcome, str):
            what = "snapshot was not saved" if job == "save" else "journal was not checked"
            log.warning("The %s: %s", what, outcome)
            return None
        return outcome
