"""What programs rely on, as plain data.

usage: python -m tests.stored.interface N
Run it once for each release. The files of earlier releases are never made again.
"""

import inspect
import json
import re
import sys
from pathlib import Path
from typing import get_type_hints

import typer.main
from pydantic import BaseModel

from emporion_client import sdk
from emporion_client.sdk import events, order_socket
from emporion_command.app import app
from emporion_exchange.api.app import create_app
from emporion_shared.messages import pushes

HERE = Path(__file__).parent


def openapi():
    return create_app(None).openapi()


def sockets():
    answers = {"Push": pushes.Push, "SocketAnswer": pushes.SocketAnswer} | events._ITEM_TYPES
    return {
        "taken": {
            m.__name__: m.model_json_schema() for m in (pushes.Subscription, pushes.SocketOrder)
        },
        "given": {name: m.model_json_schema(mode="serialization") for name, m in answers.items()},
        "constants": {name: value for name, value in vars(pushes).items() if name.isupper()},
    }


def library():
    exported = {name: getattr(sdk, name) for name in sdk.__all__}
    models = {name: each for name, each in exported.items() if issubclass(each, BaseModel)}
    classes = {name: each for name, each in exported.items() if name not in models}
    classes |= {"events()": events.Events, "order_socket()": order_socket.OrderSocket}
    return {
        "models": {name: each.model_json_schema() for name, each in models.items()},
        "bases": {name: [base.__name__ for base in classes[name].__mro__[1:]] for name in classes},
        "methods": {
            f"{name}.{method}": _signature(function)
            for name, each in classes.items()
            for method, function in inspect.getmembers(each, inspect.isfunction)
            if re.fullmatch(r"[a-z]\w*|__a(enter|exit|iter|next)__", method)
            or (method == "__init__" and name in exported)
        },
    }


def _short(annotation):
    """Without its modules, which may move, and alike in each version of Python."""
    named = re.sub(r"(\w+\.)+|<class '|'>", "", str(annotation))
    return re.sub(r"^Optional\[(.*)]$", r"\1 | None", named)


def _signature(function):
    signature = inspect.signature(function)
    return {
        "awaited": inspect.iscoroutinefunction(function),
        "returns": _short(signature.return_annotation),
        "parameters": {
            name: {
                "place": None if each.kind is each.KEYWORD_ONLY else place,
                "required": each.default is each.empty,
                "default": None if each.default is each.empty else repr(each.default),
            }
            for place, (name, each) in enumerate(signature.parameters.items())
        },
    }


def commands(command=None, name="emporion"):
    command = command or typer.main.get_command(app)
    types = get_type_hints(command.callback)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    found = {
        name: {
            spelling: {
                "required": each.required,
                "default": None if each.required else str(each.default),
                "takes": _short(types[each.name]).removesuffix(" | None"),
            }
            for each in command.params
            for spelling in (
                [f"argument {arguments.index(each) + 1}"]
                if each in arguments
                else each.opts + each.secondary_opts
            )
        }
    }
    for word, each in getattr(command, "commands", {}).items():
        found |= commands(each, f"{name} {word}")
    return found


PARTS = {"openapi": openapi, "sockets": sockets, "sdk": library, "command": commands}

if __name__ == "__main__":
    (folder := HERE / f"interface-{sys.argv[1]}").mkdir()
    for part, describe in PARTS.items():
        (folder / f"{part}.json").write_text(json.dumps(describe(), indent=1) + "\n", "utf-8")
