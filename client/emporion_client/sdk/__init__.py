"""Emporion's Python SDK. The names below are public; the modules behind them are not."""

from emporion_client.sdk.client import Client
from emporion_client.sdk.errors import Refused, Unconfirmed, Unreachable
from emporion_client.sdk.events import Event
from emporion_shared.messages.orders import Batch, Cancellation, Change, OrderEntry
from emporion_shared.messages.requests import Selection

__all__ = [
    "Batch",
    "Cancellation",
    "Change",
    "Client",
    "Event",
    "OrderEntry",
    "Refused",
    "Selection",
    "Unconfirmed",
    "Unreachable",
]
