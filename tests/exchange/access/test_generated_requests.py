from contextlib import closing

from tests.exchange.access.cast import Cast, ask
from tests.exchange.access.who_may import ROUTES


def test_schemathesis_finds_no_crash_and_no_answer_outside_the_schema(tmp_path):
    from tests.exchange.access.generated import try_all  # slow, so not in every worker

    statuses, faults = try_all(tmp_path / "m", examples=3, seed=1)
    assert faults == []
    assert min(statuses[200], statuses[422]) > 10


def test_no_route_crashes_on_a_day_that_had_no_market(tmp_path):
    with closing(Cast.assembled(tmp_path / "m")) as cast:
        cast.trade()
        statuses = {
            ask(cast, user, route, row, cast.things | {"day": day}).status_code
            for route, row in ROUTES.items()
            if "{day}" in f"{route} {row.query} {row.body}"
            for user in row.who & {"operator", "trader"} or [min(row.who)]
            for day in ("0001-01-01", "2000-01-01", "9999-12-31")
        }
    assert 404 in statuses
    assert max(statuses) < 500
