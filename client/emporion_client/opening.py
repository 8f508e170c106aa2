"""The three ways into the desk. Qt is imported late, while the exchange is already starting."""

from collections.abc import Callable, Sequence

from emporion_client.local_exchange import LocalExchange
from emporion_client.system_check import obstacle
from emporion_shared.refusals import BadInput


def open_start(command: Sequence[str]) -> int:
    """`command` runs `emporion`. Gives the exit code."""
    _check_system()
    from emporion_client.qt.application import run

    return run(command, lambda app: app.show_start())


def open_login(command: Sequence[str], url: str, kiosk: bool = False) -> int:
    from emporion_client.sdk.addresses import exchange_url

    try:
        url = exchange_url(url)
    except ValueError as error:
        raise BadInput(str(error)) from None
    _check_system()
    from emporion_client.qt.application import run, run_with

    if kiosk:
        from emporion_client.qt.kiosk.kiosk import Kiosk

        return run_with(lambda quit: Kiosk(url, quit), Kiosk.show_start)
    return run(command, lambda app: app.show_start(url))


def open_practice(
    command: Sequence[str], options: Sequence[str], on_ready: Callable[[str], None] | None
) -> int:
    """`on_ready` gets the exchange's line of JSON."""
    _check_system()
    exchange = LocalExchange(command, options)
    try:
        from emporion_client.qt.application import run

        return run(command, lambda app: app.practise_on_command(exchange, on_ready))
    except KeyboardInterrupt:
        return 0
    finally:
        exchange.stop()


def _check_system() -> None:
    if problem := obstacle():
        raise BadInput(problem)
