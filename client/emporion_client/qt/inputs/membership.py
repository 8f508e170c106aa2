"""The steps from application to resignation, and a participant's own view of its membership."""

from typing import NamedTuple

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.dialogs import ask, confirm, tell
from emporion_client.qt.inputs.cells import title_of, value_of
from emporion_client.qt.inputs.limits import ask_limit
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.widgets import Banner, button, label, row
from emporion_client.qt.wording import failure_text, number_text
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.language import Text, text, tr
from emporion_shared.registry import Role, Standing
from emporion_shared.sheets.writing import value_text
from emporion_shared.tables.inputs import LOWER_LIMITS
from emporion_shared.tables.registry import PARTICIPANTS


class Step(NamedTuple):
    label: Text
    before: tuple[Standing, ...]
    effect: Text
    asks_why: bool = False


STEPS = {
    "approve": Step(
        text("Approve…"), (Standing.APPLIED,),
        text(
            "You confirm that it has paid the application fee. It is told, and so are the "
            "operators and the clearing house. It cannot trade yet."
        ),
    ),
    "activate": Step(
        text("Activate…"), (Standing.APPROVED,),
        text(
            "You confirm that it has paid its registration fees and this year's subscriptions. It "
            "can trade as soon as the clearing house has given it a financial limit."
        ),
    ),
    "refuse": Step(
        text("Refuse…"), (Standing.APPLIED, Standing.APPROVED),
        text("It is told, with your reason. It may apply again."), asks_why=True,
    ),
    "resign": Step(
        text("Notice to resign…"), (Standing.ACTIVE,),
        text("It trades on until the exchange accepts, which needs all its matters settled."),
    ),
    "accept-resignation": Step(
        text("Accept resignation…"), (Standing.RESIGNING,),
        text("It stops being a participant at once, and would have to apply again."),
    ),
    "decline-resignation": Step(
        text("Decline…"), (Standing.RESIGNING,),
        text("It stays a participant, and is told your reason."), asks_why=True,
    ),
    "apply": Step(
        text("Apply again…"), (Standing.REFUSED, Standing.RESIGNED, Standing.TERMINATED),
        text("Its record becomes an application."),
    ),
}  # fmt: skip


async def take_step(
    parent: QWidget, desk: Desk, banner: Banner | None, participant: str, name: str, step: str
) -> None:
    say = banner.say if banner else desk.alerted.emit
    chosen, form, reason = STEPS[step], QFormLayout(), QLineEdit(maxLength=500)
    if chosen.asks_why:
        form.addRow(tr("Reason"), reason)
    verb, effect = (
        chosen.label.translated().rstrip("…"),
        label(chosen.effect.translated(), wrap=True),
    )
    if await ask(parent, f"{verb}: {name}", [effect, form], [(True, verb)], enter_accepts=False):
        try:
            await desk.client.take_membership_step(participant, step, reason.text())
        except (Refused, Unreachable) as error:
            say(failure_text(error), "bad")
        else:
            say(tr("Done."), "good")


async def show_passwords(parent: QWidget, passwords: dict[str, str]) -> None:
    if not passwords:
        return
    table: Table[str] = Table(lambda user: user, sortable=False)
    table.show_rows(passwords, [Column(tr("User"), str), Column(tr("Password"), passwords.get)])
    words = label(tr("They are shown only now. Hand each to its user alone."), wrap=True)
    await tell(parent, tr("New passwords"), words, table, row(button(tr("Copy"), table.copy), None))


async def reset_password(parent: QWidget, desk: Desk, user: str) -> None:
    title = tr("Give {user} a new password?", user=user)
    words = tr(
        "The old password stops working, and so do the API keys that {user} made. "
        "{user} is logged out everywhere.",
        user=user,
    )
    if await confirm(parent, title, words, tr("Replace it")):
        await show_passwords(parent, {user: await desk.client.reset_password(user)})


async def show_membership(parent: QWidget, desk: Desk) -> None:
    account, limit = desk.mirror.account, desk.mirror.limit
    assert account.participant and limit
    participants = {each["id"]: each for each in (await desk.client.registry()).participants}
    own, form = participants[account.participant.id], QFormLayout()
    member = participants.get(own["clearing_member"], {}).get("name", "")
    for column in PARTICIPANTS.values[1:]:
        if cell := member if column.name == "clearing_member" else own[column.name]:
            form.addRow(title_of(column), label(value_text(value_of(column, cell)), "strong"))
    for words, amount in (
        (tr("Clearing house's limit (€)"), limit.clearing_house),
        (tr("Clearing member's limit (€)"), limit.clearing_member),
        (tr("Our own limit (€)"), limit.own),
    ):
        form.addRow(words, label(number_text(amount, 2) or tr("none"), "strong"))
    answers = []
    if account.role == Role.TRADER and own["status"] == Standing.ACTIVE:
        answers = [("resign", STEPS["resign"].label.translated()), ("limit", tr("Our own limit…"))]
    chosen = await ask(
        parent, own["name"], [form], answers, dismiss=tr("Close"), enter_accepts=False
    )
    if chosen == "resign":
        await take_step(parent, desk, None, own["id"], own["name"], "resign")
    elif chosen:
        await ask_limit(parent, desk, LOWER_LIMITS, own["id"], own["name"], str(limit.own or ""))
