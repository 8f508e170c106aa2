"""A file that gives no request still leaves a record (2.3.2(6))."""

from collections.abc import Sequence
from datetime import datetime

from emporion_exchange.core import audiences, notices, visits
from emporion_exchange.core.decisions import Caller, Decision
from emporion_exchange.core.facts import Note
from emporion_exchange.core.request_facts import KeptFile
from emporion_exchange.core.state import State
from emporion_shared.delivery import moment_text
from emporion_shared.language import Text, joined, quoted, text
from emporion_shared.messages.requests import FileEntry
from emporion_shared.registry import Role

MOST_FAULTS_KEPT = 5


def file_words(file: KeptFile, sender: str | None, received: datetime) -> Text:
    return text(
        "{name} from {sender}, received at {time}",
        name=quoted(file.name, 128), time=moment_text(received),
        sender=quoted(sender, 128) if sender else text("the trader's own login"),
    )  # fmt: skip


def note_refused(
    state: State, caller: Caller, entry: FileEntry, faults: Sequence[Text], tell: bool,
    now: datetime,
) -> Decision[None]:  # fmt: skip
    by_staff = caller.role is Role.ON_BEHALF
    trader = (entry.trader or "") if by_staff else caller.user
    participant = user.participant if (user := state.users.get(trader)) else None
    file = KeptFile(entry.name, entry.content, entry.answers)
    sender, received = (entry.sender, entry.received or now) if by_staff else (None, now)
    causes = list(faults[:MOST_FAULTS_KEPT])
    if more := len(faults) - len(causes):
        causes.append(text("and {count} more", count=more))
    words = text(
        "The file {file}, gave no request for {trader}: {causes}",
        file=file_words(file, sender, received), trader=quoted(trader), causes=joined(causes, "; "),
    )  # fmt: skip
    made = visits.acted(state, "refuse-file", joined([words, f"SHA-256 {file.digest}"], ". "))
    if tell and participant:
        note = Note("request_refused", words, "2.3.2(6)")
        made += notices.to_all_of(state, [audiences.of_participant(participant)], "refusal", note)
    return Decision(made, None, participant)
