"""What HEnEx published of a practice market's real day, to show beside our own result."""

from fastapi import APIRouter

from emporion_exchange.api.access import TheExchange
from emporion_exchange.api.auctions import TheAuction
from emporion_shared.clauses import DAY_AHEAD
from emporion_shared.language import text
from emporion_shared.messages.market import Phase
from emporion_shared.messages.results import PublishedPrices
from emporion_shared.refusals import NotFound
from emporion_shared.units import from_price

routes = APIRouter()


@routes.get("/auctions/{day}/{market}/published-prices")
async def get_published_prices(at: TheAuction, exchange: TheExchange) -> PublishedPrices:
    real_day = exchange.state.real_day
    if real_day is None or at.auction.rules.market != DAY_AHEAD:
        raise NotFound("no_real_day", text("This auction is not that of a real day"))
    at.result(Phase.FINAL)
    return PublishedPrices(prices={m: from_price(p) for m, p in real_day.published_prices.items()})
