"""A trader's brakes: deactivating orders, at a key or on disconnect, and limits against slips."""

from decimal import Decimal

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from emporion_client.qt.desk import Desk
from emporion_client.qt.dialogs import ask
from emporion_client.qt.tables import RIGHT
from emporion_client.qt.widgets import Banner, label
from emporion_client.qt.wording import failure_text, problem_text
from emporion_client.sdk import Refused, Unreachable
from emporion_shared.language import text, tr, tr_count
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.numbers import local_plain, read_typed

_WARNINGS = {
    "slip_price": text("Price through the market (€/MWh)"),
    "slip_quantity": text("Quantity (MW)"),
}
_HARD_LIMITS = {
    "max_quantity": text("Most in one order (MW)"),
    "max_buy_price": text("Highest buy price (€/MWh)"),
    "min_sell_price": text("Lowest sell price (€/MWh)"),
}


def deactivate_all(desk: Desk, company: bool = False) -> None:
    """It asks nothing first: it can be undone, and there may be no time."""

    async def deactivate() -> None:
        try:
            count = len(await desk.client.deactivate_all(company=company))
        except Unreachable:
            desk.alerted.emit(
                tr("The exchange did not answer: your orders may still be live."), "bad"
            )
            return
        words = tr_count(
            "{count} continuous order was deactivated.",
            "{count} continuous orders were deactivated.",
            count,
        )
        desk.alerted.emit(words, "warning")

    desk.tasks.start(deactivate())


def switch_disconnect_guard(desk: Desk) -> None:
    preferences = desk.session.preferences
    preferences.deactivate_on_disconnect ^= True
    desk.session.save_soon()
    desk.tasks.start(desk.mirror.deactivate_on_disconnect(preferences.deactivate_on_disconnect))


async def edit_limits(parent: QWidget, desk: Desk) -> None:
    preferences, limits = desk.session.preferences, (await desk.client.account()).own_limits
    values = {name: getattr(preferences, name) for name in _WARNINGS}
    values |= {name: getattr(limits, name) for name in _HARD_LIMITS}
    typed = {name: "" if value is None else local_plain(value) for name, value in values.items()}
    trouble = ""
    while answers := await _ask_limits(parent, typed, trouble):
        typed = answers
        try:
            warnings = {name: abs(read_typed(typed[name])) for name in _WARNINGS}
            await desk.client.set_own_limits(**{n: _limit(n, typed[n]) for n in _HARD_LIMITS})
        except (Refusal, Refused) as error:
            trouble = problem_text(error) if isinstance(error, Refusal) else failure_text(error)
            continue
        for name, value in warnings.items():
            setattr(preferences, name, value)
        desk.session.save_soon()
        return


def _limit(name: str, typed: str) -> Decimal | None:
    value = read_typed(typed) if typed.strip() else None
    if name == "max_quantity" and value is not None and value <= 0:
        raise Refusal("bad_quantity", text("The most in one order must be above 0"))
    return value


async def _ask_limits(
    parent: QWidget, typed: dict[str, str], trouble: str
) -> dict[str, str] | None:
    form, banner = QFormLayout(), Banner()
    fields = {name: QLineEdit(content, alignment=RIGHT) for name, content in typed.items()}
    for heading, lines in (
        (tr("Ask me first, when a continuous order passes:"), _WARNINGS),
        (
            tr("Refuse any order of my company's, in any market, past (empty for no limit):"),
            _HARD_LIMITS,
        ),
    ):
        form.addRow(label(heading, "strong", wrap=True))
        for name, words in lines.items():
            form.addRow(words.translated(), fields[name])
    banner.say(trouble, "bad")
    if await ask(parent, tr("Slip limits"), [form, banner], [(True, tr("Save"))]):
        return {name: field.text() for name, field in fields.items()}
    return None
