"""Fast order entry over a websocket."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from itertools import count

from websockets.asyncio.client import ClientConnection
from websockets.exceptions import ConnectionClosed, WebSocketException

from emporion_client.sdk.errors import Refused, Unconfirmed, Unreachable
from emporion_client.sdk.events import raise_if_refused
from emporion_client.sdk.transport import Transport, new_name
from emporion_shared.messages.orders import Batch, BatchReceipt
from emporion_shared.messages.pushes import SocketAnswer, SocketOrder, Subscription


class OrderSocket:
    """Many batches may be on their way at once. They are decided in the order sent."""

    def __init__(self, socket: ClientConnection, timeout: float) -> None:
        self._socket, self._timeout = socket, timeout
        self._refs = map(str, count())
        self._waiting: dict[str | None, asyncio.Future[SocketAnswer]] = {}

    async def send_batch(self, batch: Batch) -> BatchReceipt:
        """After `Unconfirmed`, send it again with that client id, here or over HTTP."""
        name, ref = batch.client_id or new_name(), next(self._refs)
        order = SocketOrder(ref=ref, batch=batch.model_copy(update={"client_id": name}))
        waiting = self._waiting[ref] = asyncio.get_running_loop().create_future()
        try:
            async with asyncio.timeout(self._timeout):
                await self._socket.send(order.model_dump_json(exclude_defaults=True))
                answer: SocketAnswer = await waiting
        except (TimeoutError, ConnectionError, ConnectionClosed) as error:
            raise Unconfirmed("No answer came over the order socket", name) from error
        finally:
            del self._waiting[ref]
        if answer.receipt is None:
            assert answer.problem
            raise Refused(answer.status, answer.problem)
        return answer.receipt

    async def _read(self) -> None:
        with suppress(ConnectionClosed):
            async for raw in self._socket:
                answer = SocketAnswer.model_validate_json(raw)
                if (waiting := self._waiting.get(answer.ref)) and not waiting.done():
                    waiting.set_result(answer)
        for waiting in self._waiting.values():
            if not waiting.done():
                waiting.set_exception(ConnectionError())


@asynccontextmanager
async def open_order_socket(transport: Transport, deactivate: bool) -> AsyncIterator[OrderSocket]:
    hello = Subscription(token=transport.token or "-", deactivate_on_disconnect=deactivate)
    try:
        socket = await transport.socket("/orders/socket")
        await socket.send(hello.model_dump_json())
        await socket.recv()
    except (OSError, TimeoutError, WebSocketException) as error:
        if isinstance(error, ConnectionClosed):
            raise_if_refused(error)
        raise Unreachable(f"No answer from {transport.url}: {error}") from error
    orders = OrderSocket(socket, transport.timeout)
    reading = asyncio.create_task(orders._read())
    try:
        yield orders
    finally:
        await socket.close()
        await reading
