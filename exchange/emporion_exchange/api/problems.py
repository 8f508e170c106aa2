"""Every way in which a request can fail, in one shape: a code, a message and a clause."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import iter_route_contexts
from starlette.exceptions import HTTPException

from emporion_exchange.storage.database import StorageError
from emporion_shared.language import Text, joined, quoted, text
from emporion_shared.messages.common import Problem, message_of
from emporion_shared.refusals import Conflict, Forbidden, NotFound, NotLoggedIn, Refusal, TooMany

_STATUS: dict[type[Refusal], int] = {
    NotLoggedIn: 401,
    Forbidden: 403,
    NotFound: 404,
    Conflict: 409,
    TooMany: 429,
}

# The commonest things that pydantic and Starlette say, so that they too are translated.
_THEIR_WORDS = (
    text("Field required"), text("Extra inputs are not permitted"),
    text("Input should be a valid decimal"), text("Input should be a valid string"),
    text("Input should be a valid integer, unable to parse string as an integer"),
    text("Input should be a finite number"), text("Not Found"), text("Method Not Allowed"),
)  # fmt: skip


def answer_problems(app: FastAPI) -> None:
    @app.exception_handler(Refusal)
    @app.exception_handler(StorageError)
    async def refused(_: Request, error: Refusal | StorageError) -> Response:
        return response_to(error)

    @app.exception_handler(RequestValidationError)
    async def malformed(_: Request, error: RequestValidationError) -> Response:
        return _response(*problem_of(form_refusal(error.errors()[0], skip=1)))

    @app.exception_handler(HTTPException)
    async def misdirected(request: Request, error: HTTPException) -> Response:
        if error.status_code == HTTPStatus.METHOD_NOT_ALLOWED:  # Starlette names only one route's
            error.headers = {"Allow": ", ".join(_methods_at(app, request.scope["path"]))}
        return response_to_http(error)


def _methods_at(app: FastAPI, path: str) -> list[str]:
    routes = (each for each in iter_route_contexts(app.routes) if each.methods)
    return sorted({m for each in routes if each.path_regex.match(path) for m in each.methods or ()})


def response_to_http(error: HTTPException) -> Response:
    code = HTTPStatus(error.status_code).name.lower()
    problem = Problem(code=code, message=message_of(_in_words(error.detail)))
    return _response(error.status_code, problem, error.headers)


def response_to(error: Refusal | StorageError) -> Response:
    status, problem = problem_of(error)
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    if problem.retry_after:
        headers["Retry-After"] = str(problem.retry_after)
    return _response(status, problem, headers)


def problem_of(error: Refusal | StorageError) -> tuple[int, Problem]:
    if isinstance(error, Refusal):
        return _STATUS.get(type(error), 422), Problem.of(error)
    words = text("The exchange could not store this, so nothing was done; try again")
    return 503, Problem.saying("not_stored", words, "2.3.1(1)")


def form_refusal(error: Mapping[str, Any], skip: int) -> Refusal:
    """From one of pydantic's errors, without the first `skip` parts of its place."""
    if error["type"] == "json_invalid":
        words = text("The body is not JSON: {cause}", cause=error["ctx"]["error"])
        return Refusal("bad_json", words)
    field = ".".join(str(part) for part in error["loc"][skip:]) or "body"
    words = text("{field}: {cause}", field=quoted(field, 80), cause=_in_words(error["msg"]))
    clause = "4.1.3.3(1)" if field.endswith(("entity", "side")) else None
    return Refusal("bad_field", words, clause, field=quoted(field, 80)[1:-1])


def _in_words(english: str) -> Text:
    return next((each for each in _THEIR_WORDS if each.template == english), joined([english]))


def _response(status: int, problem: Problem, headers: Mapping[str, str] | None = None) -> Response:
    return Response(problem.model_dump_json(), status, headers, "application/json")
