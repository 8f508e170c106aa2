"""Saving the XML documents that the exchange writes."""

from collections.abc import Awaitable
from datetime import date

from PySide6.QtWidgets import QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.saving import save_file
from emporion_client.qt.widgets import Banner
from emporion_client.qt.wording import failure_text
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.language import tr


async def save_schedules(
    parent: QWidget, desk: Desk, banner: Banner, day: date, after: str | None
) -> None:
    name = f"schedules-{day}-{after or 'now'}.xml"
    await _save(parent, desk, banner, name, desk.client.schedule_document(day, after))


async def save_remit_report(parent: QWidget, desk: Desk, banner: Banner, day: date) -> None:
    await _save(parent, desk, banner, f"remit-{day}.xml", desk.client.remit_report(day))


async def _save(
    parent: QWidget, desk: Desk, banner: Banner, name: str, fetching: Awaitable[bytes]
) -> None:
    banner.say(tr("Writing {file}…", file=name))
    try:
        content = await fetching
    except (Refused, Unreachable) as error:
        banner.say(failure_text(error), "bad")
        return
    banner.say()
    await save_file(parent, desk, name, lambda path: path.write_bytes(content))
