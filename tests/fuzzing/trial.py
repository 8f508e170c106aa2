"""What must hold of every input: it is read, or refused in a message that a person can use."""

import gc
import io
import re
from contextlib import redirect_stderr, redirect_stdout
from random import Random

from emporion_shared.refusals import BadInput, Refusal

LONGEST_LINE = 700
_PYTHON_WORDS = re.compile(
    r"Traceback|object has no|object of type|' object is not|invalid literal for"
    r"|<class |decimal\.[A-Z]|set_int_max"
    r"|out of range for|codec can't|could not convert|index out of|not supported between"
)


def is_read(reader, seed, folder):
    """False if it is refused. The spoilt input stays in the folder."""
    output = io.TextIOWrapper(io.BytesIO(), "utf-8", "backslashreplace")
    try:
        with redirect_stdout(output), redirect_stderr(output):
            reader(Random(f"{reader.__name__} {seed}"), folder)
    except (BadInput, Refusal) as error:
        message = str(error)
        assert message.strip(), "no message"
        assert max(map(len, message.splitlines())) <= LONGEST_LINE, f"long: {message[:150]}"
        assert not _PYTHON_WORDS.search(message), f"unclear: {message[:300]}"
        return False
    finally:
        gc.enable()  # commands that end at once turn it off
    return True
