"""What the system operator says of the grid and the units as soon as a day is listed."""

from collections.abc import Mapping
from datetime import date

from emporion_exchange.practice import economics
from emporion_exchange.practice.assets import Baseload, Hydro, Pump, Rights, Thermal
from emporion_exchange.practice.feeding.filing import Filing, Subjects
from emporion_exchange.practice.market import Market
from emporion_exchange.practice.order_writer import quantity
from emporion_exchange.practice.weather import Conditions
from emporion_shared.delivery import mtu_count
from emporion_shared.registry import Role
from emporion_shared.tables import inputs as tables
from emporion_shared.tables.table import Table

# Of a holder's rights, each way. They count gross, so they must last through all intra-day markets.
_INTRADAY_SHARE = 0.5

Flat = dict[tuple[str, ...], dict[str, float]]  # MW for the whole day, by subject and column


def border_filings(market: Market, day: date, long_term: Mapping[str, int]) -> list[Filing]:
    """`long_term` has the MW of import rights that are held already, by asset."""
    borders: Flat = {}
    for zone, border in market.coupled.items():
        borders[zone, market.home] = {"capacity": border.imports}
        borders[market.home, zone] = {"capacity": border.exports}
    daily: Flat = {}
    intraday: Flat = {}
    for asset in market.assets_in(market.home):
        if isinstance(asset, Rights):
            imports, exports = market.usable_rights(asset)
            daily[asset.id,] = {"import": imports - long_term.get(asset.id, 0), "export": exports}
            intraday[asset.id,] = {
                "import": imports * _INTRADAY_SHARE,
                "export": exports * _INTRADAY_SHARE,
            }
    held: Flat = {(asset,): {"import": megawatts} for asset, megawatts in long_term.items()}
    return [
        _all_day(tables.BORDERS, borders, day),
        _all_day(tables.LONG_TERM_RIGHTS, held, day),
        _all_day(tables.DAILY_RIGHTS, daily, day),
        _all_day(tables.INTRADAY_RIGHTS, intraday, day),
    ]


def unit_filings(market: Market, day: date, conditions: Conditions) -> list[Filing]:
    available: Flat = {}
    limits: Flat = {}
    for asset in (asset for company in market.companies for asset in company.assets):
        if isinstance(asset, Thermal | Baseload):
            available[asset.id,] = {"available": economics.available(asset, conditions)}
        elif isinstance(asset, Hydro | Pump):
            available[asset.id,] = {"available": asset.capacity}
        if isinstance(asset, Thermal):
            limits[asset.id,] = {"minimum": asset.minimum}
    return [
        _all_day(tables.AVAILABILITY, available, day),
        _all_day(tables.TECHNICAL_LIMITS, limits, day),
    ]


def _all_day(table: Table, flat: Flat, day: date) -> Filing:
    hours = mtu_count(day, 60)
    subjects: Subjects = {
        subject: {column: [quantity(megawatts)] * hours for column, megawatts in columns.items()}
        for subject, columns in flat.items()
    }
    return Filing(table, Role.SYSTEM_OPERATOR, subjects)
