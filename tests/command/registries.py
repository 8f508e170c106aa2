"""A small registry, as an operator would have it in a spreadsheet."""

from tests.exchange.model_market import cells, entity_row, participant_row, user_row


def registry_rows():
    return {
        "participants": [
            participant_row("SUP", "supplier trader", status="active", retail_share="12.5"),
            participant_row("NEW", "producer", name="Ήλιος, Α.Ε."),
        ],
        "entities": [
            entity_row("LOAD", "SUP", "load_portfolio", voltage_level="LV"),
            entity_row("UNIT", "NEW", "generating_unit", capacity="420.5"),
        ],
        "users": [user_row("sup", "SUP"), cells(user="house", role="clearing_house")],
    }


def sheets_of(tables):
    sheets = {}
    for name, rows in tables.items():
        headings = list(dict.fromkeys(column for row in rows for column in row))
        sheets[name] = [headings, *([row.get(column, "") for column in headings] for row in rows)]
    return sheets
