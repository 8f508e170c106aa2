"""The columns of a bid sheet, and the headings by which they are known."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from emporion_shared.language import text
from emporion_shared.orders import Side
from emporion_shared.sheets.columns import Column, Holds
from emporion_shared.sheets.headings import Headings
from emporion_shared.sheets.words import folded, spelling


def _words(listed: str) -> tuple[str, ...]:
    return tuple(listed.split(", "))


ENTITY = Column(
    "entity", text("Entity"),
    aliases=_words(
        "entity id, entity code, entity name, unit, unit id, unit name, portfolio, asset, plant, "
        "οντότητα, κωδικός οντότητας, μονάδα, χαρτοφυλάκιο"
    ),
)  # fmt: skip
SIDE = Column(
    "side", text("Side"), Holds.CHOICE,
    aliases=_words("buy/sell, sell/buy, b/s, direction, πλευρά, κατεύθυνση, αγορά/πώληση"),
    choices={Side.BUY.value: text("Buy"), Side.SELL.value: text("Sell")},
    # Not "bid", "offer" or "supply", which mean either side in this trade.
    choice_aliases={
        **dict.fromkeys(_words("b, purchase, αγορά, αγοράς, αγορές"), Side.BUY.value),
        **dict.fromkeys(_words("s, sale, πώληση, πώλησης, πωλήσεις"), Side.SELL.value),
    },
)  # fmt: skip
DAY = Column(
    "day", text("Day"), Holds.DAY,
    aliases=_words(
        "delivery day, delivery date, date, ημέρα, ημερομηνία, ημέρα παράδοσης, "
        "ημερομηνία παράδοσης, ημέρα εκπλήρωσης, ημέρα εκπλήρωσης φυσικής παράδοσης"
    ),
)  # fmt: skip
MARKET = Column("market", text("Market"), aliases=_words("auction, αγορά, δημοπρασία"))

QUARTER_HEADINGS = _words("quarter, quarter hour, qh, τέταρτο, δεκαπεντάλεπτο")
HOUR_HEADINGS = _words("hour, hours, delivery hour, from hour, to hour, ώρα, ώρες, από ώρα")
MTU = Column(
    "mtu", text("MTU"), Holds.PERIOD, unit="CET",
    aliases=(
        *_words(
            "period, market time unit, from, from mtu, mtu from, first mtu, start mtu, αχμ, "
            "αγοραία χρονική μονάδα, περίοδος, από, από αχμ, αχμ από"
        ),
        *QUARTER_HEADINGS,
    ),
)  # fmt: skip
HOURS = Column(
    "hours", text("Hours"), Holds.PERIOD, unit="CET",
    aliases=_words(
        "hour, delivery hour, from hour, time, start, start time, delivery start, ώρα, ώρες, "
        "από ώρα, έναρξη, ώρα έναρξης"
    ),
)  # fmt: skip
TO_MTU = Column(
    "to_mtu", text("To"), Holds.PERIOD, unit="CET",
    aliases=_words(
        "mtu to, last mtu, end mtu, to hour, till, until, end, end time, delivery end, έως, μέχρι, "
        "έως αχμ, αχμ έως, έως ώρα, λήξη, ώρα λήξης"
    ),
)  # fmt: skip
MINUTES = Column(
    "minutes", text("Minutes"), Holds.CHOICE,
    aliases=_words("resolution, mtu minutes, λεπτά"),
    choices={"60": text("Hourly"), "30": text("Half-hourly"), "15": text("Quarter-hourly")},
    choice_aliases={
        "PT1H": "60",
        **{form.format(n): n for n in ("60", "30", "15") for form in ("PT{}M", "{} min", "{}.0")},
    },
)  # fmt: skip

QUANTITY = Column(
    "quantity", text("Quantity"), Holds.NUMBER, unit="MW",
    aliases=_words("qty, volume, mw, mwh, power, energy, ποσότητα, όγκος, ισχύς, ενέργεια"),
)  # fmt: skip
PRICE = Column(
    "price", text("Price"), Holds.NUMBER, unit="€/MWh",
    aliases=_words(
        "price from, from price, first price, start price, limit price, τιμή, τιμή από, αρχική τιμή"
    ),
)  # fmt: skip
PRICE_TO = Column(
    "price_to", text("Price to"), Holds.NUMBER, unit="€/MWh",
    aliases=_words("to price, last price, end price, price end, τιμή έως, έως τιμή, τελική τιμή"),
)  # fmt: skip

BLOCK = Column(
    "block", text("Block"),
    aliases=_words(
        "name, block name, block id, μπλοκ, πακέτο, όνομα, όνομα μπλοκ, όνομα πακέτου, "
        "εντολή πακέτου"
    ),
)  # fmt: skip
MIN_RATIO = Column(
    "min_ratio", text("Min ratio"), Holds.NUMBER, unit="%",
    aliases=_words(
        "mar, ratio, minimum ratio, min acceptance, minimum acceptance, min acceptance ratio, "
        "minimum acceptance ratio, ελάχιστος λόγος, ελάχιστος λόγος αποδοχής, ελάχιστο ποσοστό, "
        "ελάχιστο ποσοστό αποδοχής, ελάχιστος δείκτης αποδοχής, ελάχιστη αποδοχή"
    ),
)  # fmt: skip
PARENT = Column(
    "parent", text("Parent"),
    aliases=_words(
        "parent block, linked to, link, γονέας, γονικό, γονικό μπλοκ, γονική εντολή, μητρικό"
    ),
)  # fmt: skip
GROUP = Column(
    "exclusive_group", text("Exclusive group"),
    aliases=_words("group, exclusive, ομάδα, αποκλειστική ομάδα, ομάδα αποκλεισμού"),
)  # fmt: skip

SEGMENT = QUANTITY, PRICE, PRICE_TO
PLACING = ENTITY, SIDE, DAY, MARKET, MTU, HOURS, TO_MTU, MINUTES  # in every layout
OF_BLOCKS = BLOCK, MIN_RATIO, PARENT, GROUP

_PRICE_UNIT = re.compile(r"\W*(€|euros?|eur|ευρώ) ?/ ?mwh\W*", re.IGNORECASE)
_LETTERS = {"q": QUANTITY, "p": PRICE}
SEGMENT_NUMBER = re.compile(r"(?:segment|step|βήμα|τμήμα)?[ _#]*(?<!\d)(\d{1,3})(?!\d)", re.I)
_SHORTEST_SLIP, _ALIKE = 5, 0.9


def nearly_named(heading: str, columns: Sequence[Column]) -> Column | None:
    """The column whose heading this is, but for two letters swapped, or one more or less."""
    if len(typed := spelling(folded(heading))) < _SHORTEST_SLIP:
        return None
    for column in columns:
        for words in map(spelling, (column.name, *column.aliases)):
            pair = SequenceMatcher(None, typed, words)
            if pair.real_quick_ratio() < _ALIKE:  # by length alone: a long text would take seconds
                continue
            if sorted(typed) == sorted(words) or pair.ratio() >= _ALIKE:
                return column
    return None


class BidHeadings(Headings):
    def __init__(self, extra: Sequence[Column] = ()) -> None:
        super().__init__([*extra, *PLACING, *SEGMENT, *OF_BLOCKS])

    def column_of(self, heading: str) -> Column | None:
        if _PRICE_UNIT.fullmatch(heading):  # without its signs it would be the quantity's MWh
            return PRICE
        if column := super().column_of(heading):
            return column
        bare, numbered = SEGMENT_NUMBER.subn(" ", heading, 1)  # such as Price 2, or Q2
        if numbered and (bare := bare.strip()):
            column = _LETTERS.get(bare.partition("(")[0].strip().lower()) or super().column_of(bare)
        return column if column in SEGMENT else None
