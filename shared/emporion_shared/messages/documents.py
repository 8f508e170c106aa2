"""XML documents that are sent to the exchange."""

from emporion_shared.language import text
from emporion_shared.messages.common import Answer
from emporion_shared.refusals import Refusal

XML = "application/xml"
MOST_DOCUMENT_BYTES = 10 * 2**20


class DocumentRows(Answer):
    """A document as the rows of a table."""

    rows: list[dict[str, str]]
    lines: list[int]  # where each row's value stands in the document


def too_large() -> Refusal:
    words = text("That is larger than the limit of {most} MB", most=MOST_DOCUMENT_BYTES >> 20)
    return Refusal("document_too_large", words)
