"""A player's own company in a practice market."""

from emporion_shared.auction_rules import AuctionRules
from emporion_shared.briefing import Briefing
from emporion_shared.messages import company
from emporion_shared.messages.orders import OrderContent
from emporion_shared.messages.terms import fields_of
from emporion_shared.units import from_money, from_price, from_quantity, unless_none


def company_view(briefing: Briefing, rules: AuctionRules) -> company.Company:
    return company.Company(
        story=briefing.story,
        assets=[
            company.Asset(
                entity=asset.entity,
                technology=asset.technology,
                capacity=from_quantity(asset.capacity),
                technical_minimum=unless_none(from_quantity, asset.technical_minimum),
                variable_cost=unless_none(from_price, asset.variable_cost),
                start_cost=unless_none(from_money, asset.start_cost),
            )
            for asset in briefing.assets
        ],
        forecasts=[
            company.Forecast(
                name=forecast.name,
                entity=forecast.entity,
                values={mtu: from_quantity(value) for mtu, value in forecast.values.items()},
            )
            for forecast in briefing.forecasts
        ],
        expected_prices={mtu: from_price(p) for mtu, p in briefing.expected_prices.items()},
        contracts=[company.Contract(name=c.name, terms=c.terms) for c in briefing.contracts],
        starting_bid=[
            OrderContent(market=rules.market, day=rules.day, entity=b.entity, **fields_of(b.terms))
            for b in briefing.starting_bid
        ],
    )
