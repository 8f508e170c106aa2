"""Run as a program, with ENTSOE_ENDPOINT_URL set: prints what unmodified entsoe-py makes of us."""

import json
import os

URL = os.environ["ENTSOE_ENDPOINT_URL"]
assert URL.startswith("http://127.0.0.1:")

import entsoe  # noqa: E402  (it reads the variable as it is imported)
import pandas  # noqa: E402
import requests  # noqa: E402

assert entsoe.entsoe.URL == URL
session = requests.Session()
session.trust_env = False  # no proxy either
client = entsoe.EntsoePandasClient("any", session, retry_count=1, retry_delay=0, timeout=60)


def ask(method, zone, start, end, **more):
    start, end = (pandas.Timestamp(each, tz="Europe/Brussels") for each in (start, end))
    try:
        prices = getattr(client, method)(zone, start=start, end=end, **more)
    except (entsoe.exceptions.NoMatchingDataError, requests.HTTPError) as error:
        return type(error).__name__
    return {time.tz_convert("UTC").strftime("%m-%d %H:%M"): p for time, p in prices.items()}


print(json.dumps([ask(**question) for question in json.loads(input())]))
