"""Every console action goes one way: a form, then what it would do, and only then the deed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from emporion_client.qt import dialogs
from emporion_client.qt.desk import Desk
from emporion_client.qt.inputs.record_form import Options, RecordForm
from emporion_client.qt.widgets import button, label
from emporion_shared.console import ACTIONS, MEASURES
from emporion_shared.language import Text, tr
from emporion_shared.messages.console import Effect
from emporion_shared.sheets.columns import Holds
from emporion_shared.tables.table import Cells


async def perform(
    parent: QWidget,
    desk: Desk,
    name: str,
    subject: str = "",
    given: Mapping[str, str] | None = None,
    usual: Mapping[str, str] | None = None,
    options: Options | None = None,
) -> bool:
    """`given` cells are not asked for, and `usual` ones are filled in."""
    action, fixed, lists = ACTIONS[name], dict(given or {}), dict(options or {})
    verb = action.title.translated()
    title = f"{verb}: {subject}" if subject else verb
    columns = [
        replace(each, choices={key: Text(words) for key, words in lists.pop(each.name)})
        if each.holds is Holds.CHOICES and each.name in lists
        else each
        for each in action.columns
        if each.name not in fixed
    ]

    async def check(typed: Cells) -> tuple[Cells, Effect]:
        return typed, await desk.client.act(name, typed | fixed, check=True)

    form, typed = RecordForm(columns, lists, verb=tr("Next")), dict(usual or {})
    note = tr("Nothing is done until you have seen what it will do.")
    while checked := await (form.run(parent, title, note, typed, check) if columns else check({})):
        typed, effect = checked
        words = "\n\n".join(f"{line.translated().rstrip('.')}." for line in effect.lines)
        if await dialogs.confirm(parent, title, words, verb):
            effect = await desk.client.act(name, typed | fixed)
            desk.alerted.emit(_done_text(name, title, typed | fixed, lists), "good")
            if effect.secret:
                await _show_key(parent, typed["name"], effect.secret)
            return True
        if not columns:
            break
    return False


def _done_text(name: str, title: str, cells: Cells, options: Options) -> str:
    if name not in MEASURES:
        return tr("Done. {action}", action=title)
    whom = cells.get("participant") or cells["user"]
    return tr(
        "Done. {measure} is imposed on {name}",
        name=dict(options.get("participant", ())).get(whom, whom), measure=MEASURES[name],
    )  # fmt: skip


def action_button(name: str, start: Callable[[str], object], look: str = "") -> QPushButton:
    return button(f"{ACTIONS[name].title.translated()}…", partial(start, name), look)


async def participants(desk: Desk) -> list[tuple[str, str]]:
    known = (await desk.client.registry()).participants
    return sorted(((each["id"], each["name"]) for each in known), key=lambda each: each[1])


async def _show_key(parent: QWidget, name: str, key: str) -> None:
    words = tr(
        "It is shown only now. At that workstation, run “emporion connect ADDRESS --kiosk”, and "
        "type it with the first login."
    )
    title = tr("The key of {name}", name=name)
    await dialogs.tell(parent, title, label(words, wrap=True), QLineEdit(key, readOnly=True))
