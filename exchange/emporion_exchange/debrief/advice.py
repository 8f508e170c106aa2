"""What would have been better, by the code of a refusal or the kind of a charge."""

from emporion_shared.language import Text, text

_BY_CODES: dict[tuple[str, ...], Text] = {
    ("must_offer",): text(
        "Offer every available MW of each unit in every MTU. If you do not want to run, ask a "
        "high price for it."
    ),
    ("forward_share",): text(
        "Buy the rest of your load in the day-ahead auction, so that nominations stay under their "
        "allowed share."
    ),
    ("delivery_mismatch", "offtake_mismatch", "nominations_short"): text(
        "Nominate the whole position on the Nominations screen before its gate closes."
    ),
    ("trade_unmatched",): text(
        "Register the same quantities as your counterparty before registration closes."
    ),
    ("over_margin", "order_cut", "over_capacity"): text(
        "Look at the room on the Position screen first. Nominations, trades and all live orders "
        "count against it, and an outage lowers it."
    ),
    ("over_financial_limit", "no_financial_limit"): text(
        "A buy counts against the financial limit at its own price. Bid a lower price or less, or "
        "cancel orders that you no longer need."
    ),
    ("over_own_limit",): text("Check the order for a slip. If it is right, raise your own limit."),
    ("over_position",): text("Nominate no more than what is left of your position."),
    ("gate_closed", "too_late", "day_over", "order_not_live"): text(
        "Act earlier. The Day screen lists the gates, and the header counts down to the next."
    ),
    ("gate_not_open", "too_early", "day_too_far"): text(
        "Keep it as a draft until the gate opens. The Day screen says when."
    ),
    ("request_too_late", "request_expired"): text(
        "Send a request well before its own deadline, which comes earlier than the gate."
    ),
    ("price_outside_limits",): text("Keep each price within the limits of that market."),
    ("wrong_slope",): text("Let the prices of a sell curve rise, and those of a buy curve fall."),
    ("below_cost",): text("Ask at least the unit's least variable cost."),
    ("stale_version",): text("Look at the order again before you change it: it had changed."),
    ("order_type_not_admitted",): text("Use an order type that this market admits."),
    ("parent_rejected", "unknown_parent", "still_a_parent"): text(
        "A child block needs a live parent, so enter parents first and cancel them last."
    ),
    ("barred", "trading_suspended", "auction_cancelled"): text(
        "Read the operator's notice in Messages, and trade in a market that is open to you."
    ),
}
_ADVICE = {code: words for codes, words in _BY_CODES.items() for code in codes}
_USUAL = text("Correct what the message names, and send it again before the gate closes.")


def advice_on(code: str) -> Text:
    return _ADVICE.get(code, _USUAL)
