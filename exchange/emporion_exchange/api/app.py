"""The application: all routes under `/api/v1`, behind the limits on a request."""

from fastapi import FastAPI

from emporion_exchange.api import (
    auctions,
    classroom,
    console,
    continuous,
    debrief,
    desks,
    documents,
    monitoring,
    on_behalf,
    order_socket,
    orders,
    positions,
    practice,
    public_page,
    publications,
    pushes,
    real_days,
    registry,
    request_files,
    scenarios,
    sessions,
    settlement,
    tables,
)
from emporion_exchange.api.languages import AcceptLanguage
from emporion_exchange.api.limits import Limits
from emporion_exchange.api.problems import answer_problems
from emporion_exchange.runtime.exchange import Exchange
from emporion_shared.messages.common import Problem


def create_app(exchange: Exchange | None) -> FastAPI:
    # The interactive pages would load scripts from the internet.
    app = FastAPI(title="Emporion", version="1", docs_url=None, redoc_url=None)
    app.state.exchange = exchange
    for module in (
        sessions,
        orders,
        on_behalf,
        auctions,
        continuous,
        registry,
        tables,
        positions,
        documents,
        settlement,
        practice,
        pushes,
        order_socket,
    ):
        app.include_router(
            module.routes,
            prefix="/api/v1",
            responses={"4XX": {"model": Problem, "description": "A refusal"}},
        )
    for module in (publications, classroom, desks, console, request_files, real_days, scenarios):
        app.include_router(module.routes, prefix="/internal", include_in_schema=False)
    app.include_router(documents.desk_routes, prefix="/internal", include_in_schema=False)
    app.include_router(settlement.internal, prefix="/internal", include_in_schema=False)
    app.include_router(debrief.routes, prefix="/internal", include_in_schema=False)
    app.include_router(public_page.routes, include_in_schema=False)
    app.include_router(monitoring.routes, include_in_schema=False)
    answer_problems(app)
    app.add_middleware(Limits)
    app.add_middleware(AcceptLanguage)
    app.add_middleware(monitoring.Metered)
    return app
