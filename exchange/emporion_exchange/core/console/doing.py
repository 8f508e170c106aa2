"""One action on its way: its cells read, and its facts and effects gathered."""

from collections.abc import Callable
from datetime import date, datetime

from emporion_exchange.core import audiences, facts, notices
from emporion_exchange.core.day import Day
from emporion_exchange.core.decisions import Caller
from emporion_exchange.core.facts import Fact, Note
from emporion_exchange.core.records import Auction
from emporion_exchange.core.state import State
from emporion_exchange.core.tables.keeper import ROWS
from emporion_exchange.core.tables.rows import Faults, choice, flag, missing, number
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.console import Action
from emporion_shared.delivery import parse_day
from emporion_shared.language import Text, quoted, text
from emporion_shared.refusals import Conflict, NotFound, Refusal
from emporion_shared.registry import Participant, Role, User
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.tables.table import Cells

LONGEST_TEXT = 500
LONGEST_LIST = 20_000  # of invoices that are paid together
MOST_MINUTES = 24 * 60
REGULATOR = audiences.of_role(Role.REGULATOR)  # 2.8.1(4), 2.8.2(5), 3.7.3.4(1)

Days = Callable[[date], Day | None]  # ended ones too


class Doing:
    def __init__(
        self, state: State, caller: Caller, now: datetime, action: Action, cells: Cells, days: Days
    ) -> None:
        self.state, self.caller, self.now, self.action, self.days = state, caller, now, action, days
        self.facts: list[Fact] = []
        self.effects: list[Text] = []
        self._cells = {each.name: cells.get(each.name, "").strip() for each in action.columns}
        faults = Faults()
        for column in action.columns:
            with faults.of(ROWS, 0, column.name):
                _check(column, self._cells[column.name])
        faults.raise_if_any()
        self.concerned = self["participant"] or None  # for the audit trail

    def __getitem__(self, name: str) -> str:
        return self._cells.get(name, "")

    def date(self, name: str) -> date | None:
        return parse_day(self[name]) if self[name] else None

    def flag(self, name: str, if_empty: bool) -> bool:
        return flag(self[name]) if self[name] else if_empty

    @property
    def reason(self) -> str:
        return self["reason"]

    @property
    def minutes(self) -> int:
        if not 1 <= (minutes := number(self["minutes"])) <= MOST_MINUTES or minutes % 1:
            words = text("Give whole minutes, from 1 to {most}", most=MOST_MINUTES)
            raise Refusal("bad_minutes", words, field="minutes")
        return int(minutes)

    @property
    def day(self) -> Day:
        if (day := self.state.days.get(parse_day(self["day"]))) is None:
            raise Conflict("day_over", text("That day is over, or is not listed"), field="day")
        return day

    @property
    def auction(self) -> Auction:
        """One that has no final results yet."""
        if (auction := self.day.auction(self["market"] or DAY_AHEAD)).finished:
            raise Conflict("auction_over", text("That auction is over"), "2.8.2(1)")
        return auction

    @property
    def participant(self) -> Participant:
        if (found := self.state.participants.get(self["participant"])) is None:
            words = text("There is no participant {name}", name=quoted(self["participant"]))
            raise NotFound("unknown_participant", words, field="participant")
        return found

    @property
    def user(self) -> User:
        if (found := self.state.users.get(self["user"])) is None:
            words = text("There is no user {name}", name=quoted(self["user"]))
            raise NotFound("unknown_user", words, field="user")
        return found

    def tell(self, words: Text, rule: str | None, *told: str, level: str = "warning") -> None:
        """A notice, to everyone unless audiences are named. It is one of the effects."""
        note = Note(self.action.name.replace("-", "_"), words, rule)
        told = told or (audiences.EVERYONE,)
        if self["day"]:
            self.facts += [facts.NoticeSent(self.day.date, each, level, note) for each in told]
        else:
            self.facts += notices.to_all_of(self.state, told, level, note)
        self.announce(words, told == (audiences.EVERYONE,))

    def announce(self, words: Text, public: bool = True) -> None:
        if public:
            self.effects.append(text("Everyone is told: {news}", news=words))
        else:
            self.effects.append(text("Those concerned are told: {news}", news=words))

    def adopt(self, made: list[Fact]) -> None:
        """Facts that bring their own public notices."""
        self.facts += made
        for fact in made:
            if isinstance(fact, facts.NoticeSent) and fact.audience == audiences.EVERYONE:
                self.announce(fact.note.text)


def _check(column: Column, cell: str) -> None:
    if not cell:
        if column.required:
            raise missing(column)
    elif (
        len(cell) > (LONGEST_LIST if column.name == "id" else LONGEST_TEXT)
        or not cell.isprintable()
    ):
        raise Refusal(
            "bad_text", text("This takes one line of up to {most} characters", most=LONGEST_TEXT)
        )
    elif column.holds is Holds.DAY:
        parse_day(cell)
    elif column.holds is Holds.NUMBER:
        number(cell)
    elif column.holds is Holds.FLAG:
        flag(cell)
    elif column.choices:
        for word in cell.split() if column.holds is Holds.CHOICES else [cell]:
            choice(word, column.choices)
