"""How a fault names its place and its amounts."""

from emporion_exchange.auction.json_values import named
from emporion_shared.units import Price, Quantity, Ratio, from_ratio, price_text, quantity_text


def fault(place: str, cause: str, clause: str) -> str:
    return f"{place}: {cause} ({clause})"


def zone_at(zone: str, mtu: int) -> str:
    return f"Zone {named(zone)}, MTU {mtu}"


def border_at(source: str, sink: str, mtu: int) -> str:
    return f"Flow from {named(source)} to {named(sink)}, MTU {mtu}"


def megawatts(quantity: Quantity) -> str:
    return f"{quantity_text(quantity)} MW"


def per_mwh(price: Price) -> str:
    return f"{price_text(price)} €/MWh"


def ratio_text(ratio: Ratio) -> str:
    return f"{from_ratio(ratio):f}"
