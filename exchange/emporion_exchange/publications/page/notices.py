"""The notices that were sent to everyone."""

from emporion_exchange.publications.page.frame import Visit, address, time_text
from emporion_exchange.publications.page.markup import Node, tag
from emporion_exchange.publications.page.parts import card, note, tabs
from emporion_exchange.storage.archive import PublicNotice
from emporion_shared.language import tr
from emporion_shared.messages.market import Phase

ON_A_PAGE, LATEST = 50, 5

_ROUTINE = (
    *(f"auction_{phase}" for phase in Phase if phase is not Phase.CANCELLED),
    "continuous_open", "continuous_paused", "continuous_reopened", "capacities_changed",
)  # fmt: skip


def page(visit: Visit) -> list[Node]:
    number, show = visit.number("page") or 1, "all" if visit.query.get("show") == "all" else None
    skipped = (number - 1) * ON_A_PAGE
    found = visit.library.archive.notices(ON_A_PAGE + 1, skipped, () if show else _ROUTINE)
    choices = tabs(
        (words, address("notices", show=value), value == show)
        for value, words in ((None, tr("Announcements")), ("all", tr("With gates and results")))
    )
    steps = (
        tag("a.button", words, href=address("notices", show=show, page=number + by))
        for by, words, exists in (
            (-1, tr("Later"), number > 1),
            (1, tr("Earlier"), found[ON_A_PAGE:]),
        )
        if exists
    )
    return [
        tag("div.heading", tag("h1", tr("Market notices")), choices),
        tag("section.card", _listed(found[:ON_A_PAGE])),
        tag("p.steps", steps),
    ]


def latest(visit: Visit) -> Node:
    more = tag("a", tr("All notices"), href=address("notices", show="all"))
    found = visit.library.archive.notices(LATEST, without=_ROUTINE)
    return card(tr("Market notices"), _listed(found), beside=more)


def _listed(notices: list[PublicNotice]) -> Node:
    if not notices:
        return note(tr("There is nothing to announce."))
    items = (
        tag(
            f"li.{each.level}",
            tag("small", " · ".join(filter(None, (time_text(each.time), each.note.rule)))),
            each.note.text.translated(),
        )
        for each in notices
    )
    return tag("ul.notices", items)
