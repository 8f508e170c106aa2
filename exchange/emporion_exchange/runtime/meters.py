"""What this process counts for Prometheus. No label names a participant or a user."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

REGISTRY = CollectorRegistry()
ProcessCollector(registry=REGISTRY)  # memory, processor time and open files, on Linux

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)


def _gauge(name: str, meaning: str) -> Gauge:
    return Gauge(f"emporion_{name}", meaning, registry=REGISTRY)


def _counter(name: str, meaning: str, *labels: str) -> Counter:
    return Counter(f"emporion_{name}", meaning, labels, registry=REGISTRY)


def _histogram(name: str, meaning: str) -> Histogram:
    return Histogram(f"emporion_{name}", meaning, buckets=_SECONDS, registry=REGISTRY)


LEADING = _gauge("leading", "1 while this server takes orders, 0 on a stand-by")
FACTS = _gauge("journal_facts", "The number of the last fact that this server has applied")
UNSAVED = _gauge("facts_since_snapshot", "Facts that a restart would have to read")
ALARMS = _gauge("alarms", "Alarms that wait for the operator")
DAMAGE = _gauge("journal_faults", "Faults found in the journal since the start")
SESSIONS = _gauge("sessions", "Logins that have not ended")
USERS = _gauge("users_connected", "Users with an open websocket")
SOLVING = _gauge("auctions_solving", "Auctions that the solver is working on")

_COMMANDS = _counter("commands", "Commands, by how they ended", "outcome")
DONE, REFUSED, NOT_STORED = map(_COMMANDS.labels, ("done", "refused", "not_stored"))
REQUESTS = _counter("http_requests", "HTTP requests, by their status", "status")
COMMIT_SECONDS = _histogram("commit_seconds", "Deciding and storing one group of commands")
REQUEST_SECONDS = _histogram("http_request_seconds", "Answering one HTTP request")
