"""An event loop with no threads and no real waiting, so that a seed always runs the same way."""

import asyncio
import selectors

LONGEST_RUN = 3600  # simulated seconds: whatever still waits by then hangs


class SimulatedLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._waiting = _NoWaiting()
        super().__init__(self._waiting)

    def time(self):
        return self._waiting.waited

    def recover(self):
        """After a callback has ended a run, that run's order to stop may still be waiting."""
        self.stop()
        self.run_forever()

    def run_in_executor(self, _executor, work, *arguments):
        done = self.create_future()

        def run():
            if not done.cancelled():
                try:
                    done.set_result(work(*arguments))
                except Exception as error:
                    done.set_exception(error)

        self.call_soon(run)
        return done


class _NoWaiting(selectors.SelectSelector):
    waited = 0.0

    def select(self, timeout=None):
        if timeout is None or self.waited > LONGEST_RUN:
            raise SystemExit("the simulation hangs")
        self.waited += timeout
        return []
