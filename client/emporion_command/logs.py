"""A server's log, on standard error: warnings in words, or all that happens as lines of JSON."""

import json
import logging
from datetime import UTC, datetime

_USUAL_FIELDS = {*vars(logging.makeLogRecord({})), "message", "color_message"}
_WORDS = logging.Formatter("emporion: %(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S%z")


def start_log(as_json: bool) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines() if as_json else _WORDS)
    logging.basicConfig(handlers=[handler])
    logging.captureWarnings(as_json)
    if as_json:
        logging.getLogger("emporion_exchange").setLevel(logging.INFO)


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "source": record.name,
            "message": record.getMessage(),
            **{name: value for name, value in vars(record).items() if name not in _USUAL_FIELDS},
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)
