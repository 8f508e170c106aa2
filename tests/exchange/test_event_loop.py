import asyncio
import socket

from emporion_exchange.runtime.event_loop import next_caller


class Jilted(socket.socket):
    """Its first caller has given up, and the next has not come yet."""

    def __init__(self):
        super().__init__()
        self.mishaps = [BlockingIOError(), ConnectionResetError()]

    def accept(self):
        if self.mishaps:
            raise self.mishaps.pop()
        return super().accept()


def test_a_caller_who_gives_up_does_not_end_the_listening():
    with Jilted() as listener:
        listener.bind(("127.0.0.1", 0))
        listener.listen()
        listener.setblocking(False)
        with socket.create_connection(listener.getsockname()) as caller:
            connection, address = asyncio.run(next_caller(listener))
            with connection:
                connection.sendall(b"hello")
                assert (address, caller.recv(5)) == (caller.getsockname(), b"hello")
