"""The audit trail: what each fact that someone caused means, in words."""

from emporion_exchange.core import console_facts, facts, request_facts
from emporion_exchange.core.facts import Fact
from emporion_exchange.core.margins import SIDE_WORDS
from emporion_exchange.core.on_behalf.refused_files import file_words
from emporion_shared.language import Text, joined, text, text_as
from emporion_shared.orders import Curve
from emporion_shared.registry_words import STANDINGS
from emporion_shared.spans import spans_text
from emporion_shared.tables.inputs import INPUTS
from emporion_shared.units import money_text, price_text, quantity_text

_STEPS = {
    "claimed": text("Claimed"),
    "released": text("Released"),
    "approved": text("Approved"),
    "returned": text("Returned"),
    "withdrawn": text("Withdrew"),
    "expired": text_as("request", "Expired"),
}


def audit_words(fact: Fact, actor: str) -> Text | None:
    """None for what is only the consequence of another fact."""
    match fact:
        case console_facts.Acted():
            return fact.words
        case facts.NoticeSent() if (
            fact.note.text.values.get("user") == actor and fact.level == "refusal"
        ):
            return fact.note.text
        case request_facts.RequestFact():
            return _of_request(fact)
    return _of_order(fact) or _of_data(fact)


def _of_order(fact: Fact) -> Text | None:
    match fact:
        case facts.OrderPlaced():
            terms = fact.terms
            prices = (
                {p for s in terms.segments for p in s[1:]}
                if isinstance(terms, Curve)
                else {terms.price}
            )
            return text(
                "Order {id}, version {version}, in {market} {day}: {side} {quantities} for "
                "{entity} at {prices} €/MWh",
                id=fact.id, version=fact.version, market=fact.market, day=fact.day,
                side=SIDE_WORDS[terms.side], quantities=spans_text(terms.quantities),
                entity=fact.entity,
                prices=joined([*map(price_text, sorted({min(prices), max(prices)}))], " … "),
            )  # fmt: skip
        case facts.OfferPlaced():
            offer = fact.offer
            return text(
                "Order {id} in {contract} {day}: {side} {quantity} MW for {entity} at {price} "
                "€/MWh",
                id=fact.id, contract=offer.contract, day=fact.day, side=SIDE_WORDS[offer.side],
                quantity=quantity_text(offer.quantity), entity=fact.entity,
                price=price_text(offer.price),
            )  # fmt: skip
        case facts.OfferAmended():
            return text(
                "Amended order {id} to {quantity} MW at {price} €/MWh",
                id=fact.id, quantity=quantity_text(fact.remaining), price=price_text(fact.price),
            )  # fmt: skip
        case facts.OrderCancelled():
            return text("Cancelled order {id}", id=fact.id)
        case facts.BooksChanged():
            return _of_books(fact)
        case facts.Nominated():
            return text(
                "Nominated for {entity} on {day}: {quantities}",
                entity=fact.entity, day=fact.day, quantities=spans_text(fact.quantities),
            )  # fmt: skip
    return None


def _of_books(fact: facts.BooksChanged) -> Text | None:
    inactive = [each.id for each in fact.effects.orders if not each.active]
    said = [
        words
        for ids, words in (
            (fact.cancelled, text("Cancelled order {id}", id=", ".join(fact.cancelled))),
            (fact.activated, text("Activated order {id}", id=", ".join(fact.activated))),
            (inactive, text("Left order {id} inactive", id=", ".join(inactive))),
        )
        if ids
    ]
    return joined(said, ". ") if said else None


def _of_data(fact: Fact) -> Text | None:
    match fact:
        case facts.SeriesSet() if not fact.carried:
            table = INPUTS[fact.key.table]
            return text(
                "{table}, {day}: {column} of {subject}",
                table=table.title, day=fact.day, column=table.column(fact.key.column).title,
                subject=" ".join(fact.key.subject),
            )  # fmt: skip
        case facts.ReferenceValuesSet():
            return text("Set reference values for {zone}", zone=fact.key.subject[0])
        case facts.LimitSet():
            limit = (
                text("none") if fact.limit is None else joined([money_text(fact.limit), "€"], " ")
            )
            return text(
                "Set a financial limit for {name}: {limit}", name=fact.participant, limit=limit
            )
        case facts.OwnLimitsSet():
            return text("Set the slip limits of {name}", name=fact.participant)
        case facts.Registered():
            changed = fact.registry
            names = [each.id for each in changed.participants] + [
                each.id for each in changed.entities
            ]
            return text(
                "Changed the registry: {names}",
                names=", ".join(names + [u.name for u in changed.users]),
            )
        case facts.StandingChanged():
            return joined(
                [fact.participant, STANDINGS[fact.status], *filter(None, [fact.reason])], ": "
            )
        case facts.AuctionDelayed() | facts.AuctionCancelled() | facts.RunOrdered():
            return text("Changed the course of {market} {day}", market=fact.market, day=fact.day)
    return None


def _of_request(fact: request_facts.RequestFact) -> Text:
    if isinstance(fact, request_facts.RequestReceived) and fact.file:
        return text(
            "Logged request {id} of {trader}: the file {file}. SHA-256 {digest}",
            id=fact.id, trader=fact.trader, digest=fact.file.digest,
            file=file_words(fact.file, fact.sender, fact.received),
        )  # fmt: skip
    if isinstance(fact, request_facts.RequestReceived):
        source = fact.sender or text("the API")
        return text(
            "Logged request {id} of {trader}, from {source}",
            id=fact.id,
            trader=fact.trader,
            source=source,
        )
    if isinstance(fact, request_facts.RequestHandled):
        words = text("{step}: request {id}", step=_STEPS[fact.step], id=fact.id)
    else:
        assert isinstance(fact, request_facts.RequestExecuted)
        words = text("Executed request {id}", id=fact.id)
    return joined([words, *filter(None, [fact.reason])], ". ")
