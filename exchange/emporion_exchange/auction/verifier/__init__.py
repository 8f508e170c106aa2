"""Confirms that a result follows from its book (4.3.4(5)).

It judges lawfulness alone, from the published numbers, and shares no logic with the solver.
"""

from emporion_exchange.auction.book import Book
from emporion_exchange.auction.result import Result
from emporion_exchange.auction.verifier.blocks import block_faults
from emporion_exchange.auction.verifier.completeness import missing_parts, stray_parts
from emporion_exchange.auction.verifier.curves import curve_faults
from emporion_exchange.auction.verifier.linear_program import Undecided
from emporion_exchange.auction.verifier.network import network_faults
from emporion_exchange.auction.verifier.totals import total_faults

__all__ = ["verify"]


def verify(book: Book, result: Result) -> list[str]:
    """Every broken rule, each with its place and clause. A lawful result has none."""
    strays = list(stray_parts(book, result))
    if missing := list(missing_parts(book, result)):
        return missing + strays
    faults = strays
    for check in (curve_faults, block_faults, network_faults, total_faults):
        try:
            faults.extend(check(book, result))
        except Undecided as error:
            faults.append(f"The result cannot be confirmed: HiGHS ended with “{error}” (4.3.4(5))")
    return faults
