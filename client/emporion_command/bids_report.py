"""What `emporion bids` prints: the bids for a person or as JSON, or every fault."""

import gc
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from emporion_shared.bid_sheets.reading import read_bids
from emporion_shared.bid_sheets.results import BidReading, SheetFault
from emporion_shared.bid_sheets.setting import Setting
from emporion_shared.bid_sheets.totals import totals_of
from emporion_shared.language import quoted
from emporion_shared.orders import Bid, Block, Curve, Segment
from emporion_shared.refusals import BadInput, Refusal, with_clause
from emporion_shared.sheets.files import read_sheets
from emporion_shared.units import WHOLE_RATIO, from_ratio, price_text, quantity_text

_MOST_LISTED = 200
_ANSWERS = {
    "mark": "Say which with --decimal-mark point or --decimal-mark comma.",
    "positive": "Say what a positive volume does with --side buy or --side sell.",
    "minutes": "Say how long a row's period is with --minutes, such as --minutes 60.",
}


def show_bids(path: Path, as_json: bool, setting: Setting | None = None) -> None:
    gc.disable()  # a long sheet is a great many objects and no garbage
    try:
        sheets = read_sheets(path)
    except Refusal as refusal:
        cause = str(refusal)
        raise BadInput(cause if cause.startswith(f"{path} ") else f"{path}: {cause}") from None
    reading = read_bids(sheets, setting or Setting())
    if reading.faults:
        lines = [f"warning: {warning}" for warning in reading.warnings]
        lines += map(_fault_line, reading.faults[:_MOST_LISTED])
        if (more := len(reading.faults) - _MOST_LISTED) > 0:
            lines.append(f"and {more:,} more")
        lines += [_ANSWERS[question.topic] for question in reading.questions]
        raise BadInput("\n  ".join([f"{path} cannot be read as bids:", *lines]))
    if as_json:
        for warning in reading.warnings:
            print(f"emporion: warning: {warning}", file=sys.stderr)
        print(json.dumps(_as_json([each.bid for each in reading.bids]), check_circular=False))
    else:
        print("\n".join(_report(reading, setting or Setting())))


def _fault_line(fault: SheetFault) -> str:
    return ": ".join(filter(None, (fault.place, with_clause(str(fault.text), fault.rule))))


def _as_json(bids: Sequence[Bid]) -> dict[str, object]:
    """Thousandths of up to fifteen digits survive as floats exactly."""
    curves, blocks = [], []
    for bid in bids:
        terms = bid.terms
        entry: dict[str, object] = {"entity": bid.entity, "side": terms.side}
        if isinstance(terms, Curve):
            entry["mtu"] = terms.mtu
            entry["segments"] = [
                (size / 1000, first / 1000)
                if first == last
                else (size / 1000, first / 1000, last / 1000)
                for size, first, last in terms.segments
            ]
            if terms.span != 1:
                entry["span"] = terms.span
            curves.append(entry)
        else:
            entry |= {
                "name": terms.name,
                "price": terms.price / 1000,
                "min_ratio": terms.min_ratio / WHOLE_RATIO,
                "quantities": {mtu: size / 1000 for mtu, size in terms.quantities.items()},
                "parent": terms.parent,
                "exclusive_group": terms.exclusive_group,
            }
            blocks.append(entry)
    return {"curves": curves, "blocks": blocks}


def _report(reading: BidReading, setting: Setting) -> Iterator[str]:
    for each in reading.understood:
        place = f"Worksheet {quoted(each.sheet)}" if each.sheet else "The sheet"
        yield f"{place} holds {each.layout.value}, under the headings in row {each.header_line}."
    if rules := reading.rules:
        yield f"Checked for {rules.market} on {rules.day}, in MTUs of {rules.mtu_minutes} minutes."
    else:
        day, market = reading.day or setting.day, reading.market or setting.market
        yield f"Day: {day or 'not named'}. Market: {market or 'not named'}."
        yield f"MTUs are taken to last {reading.minutes} minutes. --profile would check the limits."
    yield from map(str, reading.notes)
    yield from (f"Warning: {warning}" for warning in reading.warnings)
    bids = [each.bid for each in reading.bids]
    totals = [
        [
            _name(total.entity), total.side, f"{len(total.curves):,}", f"{len(total.blocks):,}",
            f"{total.energy:,.3f}", quantity_text(total.peak), *map(price_text, total.prices),
        ]
        for total in totals_of(bids, reading.minutes)
    ]  # fmt: skip
    headings = ["Entity", "Side", "Curves", "Blocks", "MWh", "Most MW", "From €/MWh", "To €/MWh"]
    yield from _table(headings, totals, len(totals), right=range(2, 8))
    for kind, heading in ((Curve, "Segments (MW at €/MWh)"), (Block, "Block (MW at €/MWh)")):
        own = [bid for bid in bids if isinstance(bid.terms, kind)]
        rows = [
            [
                _name(bid.entity),
                bid.terms.side,
                _mtus(list(bid.terms.quantities)),
                _offer(bid.terms),
            ]
            for bid in own[:_MOST_LISTED]
        ]
        yield from _table(["Entity", "Side", "MTU", heading], rows, len(own))
    yield "\nNothing was sent."


def _table(
    headings: list[str], rows: list[list[str]], count: int, right: Sequence[int] = ()
) -> Iterator[str]:
    if not rows:
        return
    shown = [headings, *rows[:_MOST_LISTED]]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    yield ""
    for row in shown:
        cells = (
            cell.rjust(widths[at]) if at in right else cell.ljust(widths[at])
            for at, cell in enumerate(row)
        )
        yield "  ".join(cells).rstrip()
    if count > _MOST_LISTED:
        yield f"and {count - _MOST_LISTED:,} more; --json lists every bid"


def _offer(terms: Curve | Block) -> str:
    if isinstance(terms, Curve):
        return "; ".join(map(_segment, terms.segments))
    sizes = sorted({min(terms.quantities.values()), max(terms.quantities.values())})
    size = " to ".join(map(quantity_text, sizes))
    parts = [
        f"{_name(terms.name)}: {size} at {price_text(terms.price)}",
        terms.min_ratio != WHOLE_RATIO and f"at least {from_ratio(terms.min_ratio):%}",
        terms.parent and f"child of {_name(terms.parent)}",
        terms.exclusive_group and f"in the group {_name(terms.exclusive_group)}",
    ]
    return ", ".join(part for part in parts if isinstance(part, str))


def _segment(segment: Segment) -> str:
    prices = " to ".join(map(price_text, dict.fromkeys(segment[1:])))
    return f"{quantity_text(segment.quantity)} at {prices}"


def _mtus(mtus: list[int]) -> str:
    firsts = [mtu for mtu in mtus if mtu - 1 not in mtus]
    lasts = [mtu for mtu in mtus if mtu + 1 not in mtus]
    return ", ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))


def _name(typed: str) -> str:
    return quoted(typed, 64)[1:-1]
