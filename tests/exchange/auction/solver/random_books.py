"""Small random books, full of ties, limit prices, empty zones and meshes."""

from itertools import permutations

FLOOR, CAP = -500, 4000
SELL_PRIORITIES = ["forward", "res_fit", "mandatory_hydro"]
BUY_PRIORITIES = ["forward", "res_fit", "chp", "losses"]
_HEADER = {
    "format": 1,
    "market": "DAM",
    "delivery_day": "2026-06-10",
    "min_price": FLOOR,
    "max_price": CAP,
}


def random_book(rng, *, linear=True, hourly=True, constraints=True, most_blocks=6):
    """A book as JSON data. Half of them use round numbers only, so that ties are common."""
    draw = _Draw(rng)
    zones = ["GR", "BG", "IT", "RO"][: rng.choice([1, 1, 2, 3, 4])]
    span = rng.choice([1, 1, 2, 4]) if hourly else 1
    mtus = list(range(1, (span if span > 1 else rng.randint(1, 3)) + 1))
    curves = [
        draw.curve(zone, mtu, length, linear)
        for zone in zones
        for mtu, length in [(mtu, 1) for mtu in mtus] + [(1, span)] * (span > 1)
        for _ in range(rng.choice([0, 1, 2, 2, 3, 4]))
    ]
    blocks = []
    for _ in range(rng.randint(0, most_blocks)):
        blocks.append(draw.block(zones, mtus, blocks))
    orders = curves + blocks
    for number, curve in enumerate(curves):
        curve["id"] = f"c{number}"
    for order, entered in zip(orders, rng.sample(range(len(orders)), len(orders)), strict=True):
        order["entered"] = entered + 1
    book = {
        **_HEADER,
        "mtu_minutes": 60 // span,
        "zones": zones,
        "capacities": [
            {"from": source, "to": sink, "quantities": draw.by_mtu(mtus)}
            for source, sink in permutations(zones, 2)
            if rng.random() < 0.7
        ],
        "curves": curves,
        "blocks": blocks,
    }
    if constraints and len(zones) > 1 and rng.random() < 0.3:
        book["position_limits"] = [
            {"zone": zone, "max_export": draw.by_mtu(mtus), "max_import": draw.by_mtu(mtus)}
            for zone in rng.sample(zones, rng.randint(0, 2))
        ]
        book["ramp_limits"] = [
            {"from": zones[0], "to": sink, "quantities": draw.by_mtu(mtus, 0.25)}
            for sink in zones[1:]
            if rng.random() < 0.6
        ]
    return book


def stretched(rng, book):
    """The book with some quantities far larger or smaller, and some slopes of one cent."""

    def scaled(quantity):
        factor = 10 ** rng.randint(-4, 5) if rng.random() < 0.4 else 1
        return min(10**6, max(0.001, round(quantity * factor, 3)))

    for curve in book["curves"]:
        for segment in curve["segments"]:
            segment[0] = scaled(segment[0])
            if segment[1] != segment[-1] and rng.random() < 0.3:
                segment[2] = round(segment[1] + (0.01 if segment[2] > segment[1] else -0.01), 2)
    for row in book["blocks"] + book["capacities"]:
        row["quantities"] = {mtu: scaled(quantity) for mtu, quantity in row["quantities"].items()}
    return book


def crowded_book(rng, blocks=60):
    """One zone and twelve MTUs, under more blocks than the default effort can settle."""
    curves = [
        {"side": side, "mtu": mtu, "segments": segments}
        for mtu in range(1, 13)
        for side, segments in [
            ("sell", [[40, price + rng.randint(0, 9)] for price in range(0, 200, 10)]),
            ("buy", [[rng.randint(300, 500), CAP]]),
        ]
    ]
    offers = []
    for _ in range(blocks):
        start, power = rng.randint(1, 10), rng.randint(20, 150)
        offers.append(
            {
                "side": rng.choice(["sell", "buy"]),
                "price": rng.randint(70, 130),
                "min_ratio": rng.choice([1, 1, 0.8]),
                "quantities": {str(mtu): power for mtu in range(start, start + 3)},
            }
        )
    for number, order in enumerate(curves + offers, 1):
        order |= {"id": f"o{number}", "entered": number, "zone": "GR"}
    return {**_HEADER, "mtu_minutes": 60, "zones": ["GR"], "curves": curves, "blocks": offers}


class _Draw:
    def __init__(self, rng):
        self.rng = rng
        self.round_numbers = rng.random() < 0.5
        self.at_limits = rng.choice([0, 0.1, 0.4])

    def quantity(self):
        if self.round_numbers:
            return 10 * self.rng.randint(1, 5)
        return self.rng.randint(1, 50_000) / 1000

    def price(self):
        if self.rng.random() < self.at_limits:
            return self.rng.choice([FLOOR, CAP, CAP, 2000, 3000])
        if self.round_numbers:
            return 10 * self.rng.randint(2, 7)
        return self.rng.randint(-1000, 12_000) / 100

    def by_mtu(self, mtus, scale=1):
        return {
            str(mtu): round(scale * self.quantity(), 3) for mtu in mtus if self.rng.random() < 0.85
        }

    def curve(self, zone, mtu, span, linear):
        rng, side = self.rng, self.rng.choice(["sell", "buy"])
        curve = {"zone": zone, "side": side, "mtu": mtu, "span": span}
        if rng.random() < self.at_limits:
            curve["segments"] = [[self.quantity(), FLOOR if side == "sell" else CAP]]
            if rng.random() < 0.5:
                curve["priority"] = rng.choice(
                    SELL_PRIORITIES if side == "sell" else BUY_PRIORITIES
                )
            return curve
        prices = sorted((self.price() for _ in range(2 * rng.randint(1, 3))), reverse=side == "buy")
        curve["segments"] = [
            [self.quantity(), first, last if linear and rng.random() < 0.4 else first]
            for first, last in zip(prices[::2], prices[1::2], strict=True)
        ]
        return curve

    def block(self, zones, mtus, earlier):
        rng, name = self.rng, f"b{len(earlier)}"
        if earlier and rng.random() < 0.15:
            return {**rng.choice(earlier), "id": name}
        block = {
            "id": name,
            "zone": rng.choice(zones),
            "side": rng.choice(["sell", "sell", "buy"]),
            "price": self.price(),
            "min_ratio": rng.choice([1, 1, 1, 0.8, 0.5, 0.3, 0]),
            "quantities": self.by_mtu(mtus) or {"1": self.quantity()},
        }
        if earlier and rng.random() < 0.5:
            kin = rng.choice(earlier)
            block |= {"zone": kin["zone"], "side": kin["side"]}
            if rng.random() < 0.6:
                block["parent"] = kin["id"]
            if rng.random() < 0.5:
                block["exclusive_group"] = kin.setdefault("exclusive_group", f"g{name}")
        return block
