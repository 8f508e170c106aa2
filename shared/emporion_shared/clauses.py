"""The intra-day market repeats most day-ahead rules, and a refusal cites its own numbers."""

from emporion_shared.refusals import Refusal

DAY_AHEAD, CONTINUOUS = "DAM", "CONTINUOUS"

_INTRADAY = {
    "4.1.2(2)": "5.2.2",
    "4.1.2(3)": "5.14(1)",
    "4.1.3.2": "5.4.3",
    "4.1.3.3": "5.6.1",
    "4.1.3.1(1)(a)": "5.4.1(1)",
    "4.1.3.1(1)(b)": "5.4.2(1)(b)",
    "4.1.4(2)": "5.2.3(2)",
    "4.2.2.4(2)": "5.7.5(2)",
    "4.2.4(1)": "5.9.3(1)",
    "4.2.4(2)": "5.9.3(3)",
    "4.2.5(1)": "5.9.3(1)",
    "4.2.5(2)": "5.9.3(2)",
    "4.2.5(3)": "5.9.3(3)",
    "4.3.4(5)": "5.11",
    "4.3.4(9)": "5.11",
    "4.3.4(10)": "5.14",
    "4.3.4(11)": "5.11",
}
_CONTINUOUS = _INTRADAY | {"4.1.3.3": "5.6.2", "4.1.3.3(1)(e)": "5.6.2(1)(f)"}


def clause_in(market: str, clause: str | None) -> str | None:
    """A listed clause stands for its paragraphs too, unless they are listed themselves."""
    if market == DAY_AHEAD or clause is None:
        return clause
    twins = _CONTINUOUS if market == CONTINUOUS else _INTRADAY
    stem = clause
    while stem not in twins and "(" in stem:
        stem = stem.rpartition("(")[0]
    return twins[stem] + clause.removeprefix(stem) if stem in twins else clause


def cited_in(market: str, refusal: Refusal) -> Refusal:
    refusal.rule = clause_in(market, refusal.rule)
    return refusal
