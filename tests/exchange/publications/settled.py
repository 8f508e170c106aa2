from itertools import accumulate, pairwise

from emporion_shared.orders import Curve


def settled_mtus(auction):
    """Those in which a Greek curve is cut within a segment, so that it alone names the price."""
    found = set()
    for order in auction.book.values():
        placed, curve = order.placed, order.placed.terms
        if placed.zone == "GR" and isinstance(curve, Curve) and curve.span == 1:
            ends = pairwise(accumulate((each.quantity for each in curve.segments), initial=0))
            if any(low + 10 < auction.result.curves[placed.id] < high - 10 for low, high in ends):
                found.add(curve.mtu)
    return found
