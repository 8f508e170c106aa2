"""A player's own company in a practice market."""

from emporion_shared.language import Text
from emporion_shared.messages.common import Answer, Number
from emporion_shared.messages.orders import OrderContent


class Asset(Answer):
    entity: str
    technology: Text
    capacity: Number
    technical_minimum: Number | None
    variable_cost: Number | None
    start_cost: Number | None


class Forecast(Answer):
    name: Text
    entity: str | None
    values: dict[int, Number]


class Contract(Answer):
    name: Text
    terms: Text


class Company(Answer):
    story: Text
    assets: list[Asset]
    forecasts: list[Forecast]
    expected_prices: dict[int, Number]
    contracts: list[Contract]
    starting_bid: list[OrderContent]
