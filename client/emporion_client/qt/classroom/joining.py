"""From an invitation to a ticket: a name, a company, and perhaps a team."""

from PySide6.QtWidgets import QLineEdit, QWidget

from emporion_client.qt import dialogs
from emporion_client.qt.desk import Desk
from emporion_client.qt.tables import Column, Table
from emporion_client.qt.widgets import Banner, label
from emporion_client.qt.wording import failure_text, time_text
from emporion_client.sdk import Refused
from emporion_client.state.class_client import keep_ticket, kept_ticket
from emporion_client.state.desk_client import DeskClient
from emporion_shared.invitations import Invitation
from emporion_shared.language import tr
from emporion_shared.messages.classroom import OpenCompany, Ticket
from emporion_shared.messages.market import Account


def company_table(companies: list[OpenCompany], chosen: str | None = None) -> Table[OpenCompany]:
    """Without `chosen`, the first that is free."""
    table: Table[OpenCompany] = Table(lambda each: each.id)
    table.setSelectionMode(Table.SelectionMode.SingleSelection)
    table.show_rows(
        companies,
        [
            Column(tr("Company"), lambda each: each.name),
            Column(tr("Zone"), lambda each: each.zone),
            Column(tr("Played by"), lambda each: ", ".join(each.trainees) or tr("a robot")),
            Column(tr("Business"), lambda each: each.business.translated()),
        ],
    )
    table.select([chosen or min(companies, key=lambda each: len(each.trainees)).id])
    return table


async def get_ticket(parent: QWidget, invitation: Invitation) -> Ticket | None:
    async with DeskClient(invitation.url) as client:
        companies = await client.classroom.companies(invitation.door)
        kept = kept_ticket(invitation)
        if kept and any(kept.name in each.trainees for each in companies):
            words = tr("This computer joined the class as {name}.", name=kept.name)
            answers = [("new", tr("I am someone else")), ("same", tr("Carry on"))]
            answer = await dialogs.ask(parent, tr("Welcome back"), [label(words)], answers)
            if answer != "new" and (answer is None or await _still_holds(client, kept)):
                return kept if answer else None
        if ticket := await _join(parent, client, invitation, companies):
            keep_ticket(invitation, ticket)
        return ticket


async def _still_holds(client: DeskClient, ticket: Ticket) -> bool:
    """Not if its owner has joined from another computer since."""
    try:
        await client.log_in(ticket.user, ticket.password)
    except Refused:
        return False
    await client.log_out()
    return True


async def _join(
    parent: QWidget, client: DeskClient, invitation: Invitation, companies: list[OpenCompany]
) -> Ticket | None:
    typed, chosen, trouble = "", None, ""
    words = tr("Take a company over from its robot. Choose one that has a player to be a team.")
    while True:
        name = QLineEdit(typed, maxLength=40, placeholderText=tr("Your name"))
        table, banner = company_table(companies, chosen), Banner()
        parts = name, label(words, "muted", wrap=True), table, banner
        banner.say(trouble, "bad")
        answers = [("any", tr("Any free company")), ("this", tr("Join"))]
        if not (
            answer := await dialogs.ask(
                parent, tr("Join the class"), parts, answers, size=(820, 520)
            )
        ):
            return None
        typed, picked = name.text().strip(), table.chosen
        chosen = picked.id if picked and answer == "this" else None
        companies = await client.classroom.companies(invitation.door)
        playing = next((each.trainees for each in companies if each.id == chosen), [])
        if not typed:
            trouble = tr("Type your name first.")
        elif picked and playing and not picked.trainees:  # a whole room chooses at once
            trouble = tr("{name} has just taken it. Choose another, or join them.", name=playing[0])
        else:
            try:
                return await client.classroom.join(invitation.door, typed, chosen)
            except Refused as refused:
                trouble = failure_text(refused)


def say_what_changed(desk: Desk, before: Account) -> None:
    """After the desk has logged in again by itself."""
    own = desk.mirror.account.participant
    if (day := desk.mirror.clock.day) and desk.auctions_of(day):
        desk.select_day(day)
    if own and before.participant and own.id != before.participant.id:
        words = tr("The instructor has moved you to {name}.", name=own.name)
    else:
        words = tr("The class goes on from {time}.", time=time_text(desk.mirror.now(), desk.zone))
    desk.alerted.emit(words, "warning")
