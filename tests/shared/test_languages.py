"""Numbers, dates and spreadsheets in each language."""

import copy
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from emporion_client.qt.inputs.cells import sheet_of
from emporion_shared.delivery import moment_text
from emporion_shared.language import LANGUAGES, Text, speaking, spoken, text, tr, tr_as, tr_count
from emporion_shared.locales import local_month, local_number, plain_day
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.columns import YES, Holds
from emporion_shared.sheets.files import read_sheets
from emporion_shared.sheets.numbers import read_cell, read_typed, shown_cell, tidy
from emporion_shared.sheets.writing import write_sheets
from emporion_shared.tables.importing import import_table
from emporion_shared.tables.inputs import INPUTS
from emporion_shared.tables.registry import REGISTRY
from emporion_shared.units import money_text, price_text

DAY = date(2026, 6, 10)


@pytest.mark.parametrize("written_in", LANGUAGES)
def test_a_stored_text_has_the_readers_numbers_and_dates_but_keeps_names(written_in):
    with speaking(written_in):
        cause = text(
            "{name} {price} {share} {time}",
            name="1,234.5 2026-06-10", price=price_text(-1_234_560),
            share=Decimal("0.5"), time=moment_text(datetime(2026, 6, 9, 10, tzinfo=UTC)),
        )  # fmt: skip
        words = text(
            "You are charged {amount} € for {day}: {cause}",
            amount=copy.deepcopy(money_text(123_456_789)), day=DAY, cause=cause,
        )  # fmt: skip
    stored = TypeAdapter(Text).validate_json(TypeAdapter(Text).dump_json(words))
    assert {str(stored), stored.in_language("en")} == {
        "You are charged 1,234,567.89 € for 2026-06-10: "
        "1,234.5 2026-06-10 -1,234.56 0.5 2026-06-09 12:00 CET"
    }
    assert stored.in_language("el") == (
        "Χρεώνεστε 1.234.567,89 € για τις 10/06/2026: "
        "1,234.5 2026-06-10 -1.234,56 0,5 09/06/2026 12:00 CET"
    )


def test_senses_plurals_and_months():
    with speaking("el"):
        assert (tr("Trader"), tr_as("company", "Trader")) == ("Διαπραγματευτής", "Έμπορος")
        counts = [tr_count("{count} curve", "{count} curves", n) for n in (0, 1, 1200)]
        assert counts == ["0 καμπύλες", "1 καμπύλη", "1.200 καμπύλες"]
        assert (local_month(DAY), local_number(-0.001, 2)) == ("Ιούνιος 2026", "0,00")
        assert tr("What a newer exchange says") == "What a newer exchange says"


def test_a_language_is_spoken_only_where_it_was_asked_for():
    with ThreadPoolExecutor(1) as other, speaking("el"):
        assert (spoken(), other.submit(spoken).result()) == ("el", "en")
    assert spoken() == "en"


@pytest.mark.parametrize(
    ("typed", "english", "greek"),
    [
        ("85,5", "85.5", "85.5"),
        ("85.5", "85.5", "85.5"),
        ("1.234,56", "1234.56", "1234.56"),
        ("1,234.56", "1234.56", "1234.56"),
        ("0.255", "0.255", "0.255"),
        ("1.255", "1.255", None),
        ("1,255", None, "1.255"),
        ("1.250", None, None),
        ("1,250", None, None),
    ],
)
def test_a_number_that_could_be_two_is_never_taken(typed, english, greek):
    def read(reader, cell):
        try:
            return str(reader(cell))
        except Refusal as refusal:
            assert refusal.code == "ambiguous_number"

    for language, meant in (("en", english), ("el", greek)):
        with speaking(language):
            assert read(read_typed, typed) == meant
            cell = tidy(typed)
            assert meant or shown_cell(cell) == typed
        for later in LANGUAGES:  # a draft outlives a change of language
            with speaking(later):
                assert read(read_cell, cell) == meant


@given(st.integers(-(10**9), 10**9), st.sampled_from([0, 2]), st.sampled_from(list(LANGUAGES)))
def test_a_cell_that_is_typed_as_it_is_shown_stays_the_same(thousandths, decimals, language):
    cell = tidy(str(Decimal(thousandths).scaleb(-3)), decimals, ".")
    with speaking(language):
        assert tidy(shown_cell(cell), decimals) == cell


def test_only_greek_takes_a_typed_day_to_start_with_its_day():
    assert plain_day("1/6/2026") == "1/6/2026"
    with speaking("el"):
        assert plain_day("1/6/2026") == plain_day("2026-06-01") == "2026-06-01"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_every_table_exported_in_greek_reads_back_in_english(tmp_path, suffix):
    samples = {Holds.NUMBER: "1.255", Holds.DAY: "2026-06-10", Holds.PERIOD: "7", Holds.FLAG: YES}

    def cell(column, number):
        choices = list(column.choices) or [samples.get(column.holds, "Μονάδα; 1,5")]
        return (
            " ".join(choices) if column.holds is Holds.CHOICES else choices[number % len(choices)]
        )

    for table in (*INPUTS.values(), *REGISTRY):
        rows = [{column.name: cell(column, n) for column in table.columns} for n in range(15)]
        with speaking("el"):
            write_sheets(path := tmp_path / f"table{suffix}", {"Α": sheet_of(table.columns, rows)})
        imported = import_table(read_sheets(path), table, {})
        assert (imported.flaws, imported.rows) == ([], rows), table.name
