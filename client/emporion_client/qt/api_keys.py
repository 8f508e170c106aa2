"""A participant's API keys, or everyone's for the operator: listed, made and revoked."""

import asyncio
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from emporion_client.qt import dialogs, wording
from emporion_client.qt.desk import Desk
from emporion_client.qt.signing_in import password_field, show_failure, show_password_failure
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.widgets import Banner, Choice, button, column, label, row
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.language import tr, tr_count
from emporion_shared.messages.api_keys import LONGEST_KEY_NAME, MOST_KEY_DAYS, Key, KeyEntry

LIVES = 30, 90, 365, MOST_KEY_DAYS  # in days
USUAL_SIZE = 900, 420
SECONDS_BETWEEN_LOOKS = 2.0


async def show_keys(parent: QWidget, desk: Desk) -> None:
    dialog = KeysDialog(parent, desk, await desk.client.api_keys())
    following = desk.tasks.start(dialog.follow())
    try:
        await dialogs.answer_of(dialog)
    finally:
        following.cancel()


class KeysDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, keys: list[Key]) -> None:
        super().__init__(parent)
        self._desk, account = desk, desk.mirror.account
        self.setWindowTitle(tr("API keys"))
        self.table: Table[Key] = Table(lambda key: key.id, tr("There are no keys."))
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.selection_changed.connect(self._enable)
        self.banner = Banner()
        self.new = button(tr("New key…"), lambda: desk.tasks.start(self._make()))
        self.revoke = button(tr("Revoke…"), lambda: desk.tasks.start(self._revoke()))
        words = tr(
            "A key lets a participant's own program work in the name of the user who made it. "
            "Its orders bind the participant (3.9.4(3))."
        )
        buttons = row(self.new, self.revoke, None, button(tr("Close"), self.reject))
        heading = label(tr("API keys"), "title"), label(words, "muted", wrap=True)
        self.setLayout(column(*heading, self.table, self.banner, buttons, spacing=10, margin=16))
        self.new.setVisible(account.participant is not None and not account.access_point)
        self.resize(*USUAL_SIZE)
        self._keys: list[Key] = []
        self._show(keys)

    async def follow(self) -> None:
        """No push tells of a key's use."""
        while True:
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
            asked_at = self._keys
            with suppress(Refused, Unreachable):  # the header tells of a lost line
                keys = await self._desk.client.api_keys()
                # An answer may be older than a key that was made or revoked here meanwhile.
                if self._keys is asked_at and keys != asked_at:
                    self._show(keys)

    def _show(self, keys: list[Key]) -> None:
        self._keys, zone = keys, self._desk.zone
        self.table.show_rows(
            keys,
            [
                Column(tr("Name"), lambda key: key.name),
                *[Column[Key](tr("Participant"), lambda key: key.participant)]
                * self._desk.operates,
                Column(tr("User"), lambda key: key.user),
                Column(tr("Rights"), lambda key: _rights_text(key.read_only)),
                Column(tr("Made"), lambda key: wording.day_text(key.made.astimezone(zone).date())),
                Column(
                    tr("Runs out"), lambda k: wording.day_text(k.expires.astimezone(zone).date())
                ),
                Column(
                    tr("Last used (real time)"),
                    lambda key: wording.full_time_text(key.used, zone) if key.used else tr("Never"),
                ),
            ],
        )
        self._enable()

    def _without(self, key: Key) -> list[Key]:
        return [each for each in self._keys if each.id != key.id]

    def _enable(self) -> None:
        desk = self._desk
        own = [key.user == desk.mirror.account.user for key in self.table.selected()]
        self.revoke.setEnabled(bool(own) and (own[0] or desk.trades or desk.operates))

    async def _make(self) -> None:
        entry: KeyEntry | None = None
        failure: Refused | Unreachable | None = None
        while entry := await self._ask(entry, failure):
            try:
                issued = await self._desk.client.make_api_key(entry)
            except (Refused, Unreachable) as error:
                failure = error
                continue
            self._show([*self._without(issued.key), issued.key])
            await self._hand_over(issued.key.name, issued.secret)
            return

    async def _ask(
        self, before: KeyEntry | None, failure: Refused | Unreachable | None
    ) -> KeyEntry | None:
        while True:
            name, password = QLineEdit(maxLength=LONGEST_KEY_NAME), password_field()
            name.setAccessibleName(tr("Name"))
            name.setPlaceholderText(tr("The program that will use it"))
            rights: Choice[bool] = Choice(tr("Rights"))
            rights.offer((each, _rights_text(each)) for each in (False, True))
            life: Choice[int] = Choice(tr("Lasts"))
            life.offer((days, tr_count("{count} day", "{count} days", days)) for days in LIVES)
            life.choose(before.days if before else KeyEntry.model_fields["days"].default)
            form, banner = QFormLayout(), Banner()
            form.addRow(tr("Name"), name)
            if self._desk.trades:
                form.addRow(tr("Rights"), rights)
            form.addRow(tr("Lasts"), life)
            if not self._desk.practice:
                form.addRow(tr("Your password"), password)
            if before and failure:
                name.setText(before.name)
                rights.choose(before.read_only)
                show_password_failure(banner, failure)
            answers = [(True, tr("Make the key"))]
            if not await dialogs.ask(self, tr("New API key"), [form, banner], answers):
                return None
            if typed := " ".join("".join(filter(str.isprintable, name.text())).split()):
                return KeyEntry(
                    name=typed, read_only=rights.value, days=life.value, password=password.text()
                )

    async def _hand_over(self, name: str, secret: str) -> None:
        shown = label(secret, "strong")
        shown.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        copy = button(tr("Copy"), lambda: QGuiApplication.clipboard().setText(secret))
        words = label(tr("It is shown only now. Keep it as you would a password."), wrap=True)
        await dialogs.tell(self, tr("The key for {name}", name=name), words, row(shown, copy))

    async def _revoke(self) -> None:
        key = self.table.selected()[0]
        words = tr(
            "Its program is cut off at once. Its orders stay, unless it asked for them to be "
            "deactivated on disconnect."
        )
        title = tr("Revoke {name}?", name=key.name)
        if await dialogs.confirm(self, title, words, tr("Revoke")):
            try:
                await self._desk.client.revoke_api_key(key.id)
            except (Refused, Unreachable) as error:
                show_failure(self.banner, error)
            else:
                self.banner.say(tr("{name} is revoked.", name=key.name), "good")
                self._show(self._without(key))


def _rights_text(read_only: bool) -> str:
    return tr("Reading only") if read_only else tr("As its user")
