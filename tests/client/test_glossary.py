import re

import pytest

from emporion_client.state.glossary import glossary, related, search, terms_in
from emporion_shared.language import LANGUAGES, speaking, text
from tests.client.headings import abbreviations, headings
from tests.reference import ROOT

HOW = "Give each an entry in resources/emporion_resources/glossary, or list it here as plain"
RULEBOOK = ROOT.parent / "shared/rulebook/spot-trading-rulebook-v1.1.txt"

# Headings that mean what they mean anywhere.
PLAIN = {
    "About", "Action", "Address", "Against", "By", "Cancel", "Cell", "Change", "Code", "Details",
    "E-mail", "Enabled", "File", "For", "For {day}", "From", "Full name", "Given", "In",
    "Greece alone: hourly", "In place of", "In use by", "Item", "Kind", "Line", "Mine", "Name",
    "Line, reason and decision", "New", "New user…", "Next", "Note", "Number", "Other", "Over",
    "Password", "Reason", "Received", "Received at", "Remarks", "Row", "Sent from", "Setting",
    "Since (real time)", "State", "Status", "Taken", "Time", "To", "Type", "Version", "What",
    "What came", "What is wrong", "What was seen", "With", "{h}h {m}", "{m}m {s}s",
    "{user}, for {trader}", "Lesson", "Business", "Company", "Moment", "Result", "Times",
    "Difference", "Difference (€)", "First ({zone})", "Time ({zone})", "What happened",
    "Balance (€)", "VAT", "Last used (real time)", "Made", "Runs out", "Your password",
}  # fmt: skip
OF_COMPUTERS = {
    "ADDRESS", "API", "CSV", "DD", "DOCTYPE", "JSON", "MB", "MM", "OK", "PDF", "PRACTICE", "MARKET",
    "SHA", "UTF", "XML", "YYYY",
}  # fmt: skip


def keys(terms):
    return [term.key for term in terms]


def test_every_heading_status_and_abbreviation_has_an_entry():
    assert len(headings()) > 300 and {"MTU", "aFRR", "IOC"} <= abbreviations().keys()
    shown = headings() | abbreviations()
    wanted = shown.keys() - PLAIN - OF_COMPUTERS
    assert {words: shown[words] for words in wanted if not terms_in(words)} == {}, HOW


def test_a_heading_leads_to_its_entry_in_greek_too():
    for english in headings():
        if (found := terms_in(english)) and "{" not in english:
            with speaking("el"):
                assert found[0] in terms_in(text(english).translated()), english


@pytest.mark.parametrize(
    ("shown", "screen", "key"),
    [
        ("Peak", "continuous", "user-block"),
        ("Peak (MW)", "continuous", "iceberg"),
        ("Minimum (%)", "blocks", "ratio"),
        ("Minimum\n(MW)", "company", "minimum"),
        ("Limit", "continuous", "limit-order"),
        ("Limit", "limits", "financial-limit"),
        ("Qty 3\n(MW)", "curves", "segment"),
        ("CRIDA2", "position", "crida"),
        ("HH19", "continuous", "contract"),
        ("Day-\nahead", "continuous", "day-ahead"),
    ],
)
def test_a_word_of_several_senses_is_read_by_its_place(shown, screen, key):
    assert terms_in(shown, screen)[0].key == key


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_refusal_gives_the_terms_that_it_uses(language):
    refusal = text(
        "{side} {offered} MW in MTU {mtu}, all live orders counted, is {excess} MW over the "
        "margin of {margin} MW for {entity}: {basis}",
        side=text("Sell"), offered=420, mtu=19, excess=20, margin=400, entity="<b>It</b>",
        basis=text("its available capacity, less what it has traded"),
    )  # fmt: skip
    with speaking(language):
        found = keys(terms_in(f"{refusal.translated()} (4.2.5(5)(d))"))
    assert {"mtu", "margin", "available"} <= set(found)
    assert found[0] in ("margin", "available") and found[-1] == "mw"
    assert "zone" not in found  # "It" is not Italy


def test_searching():
    assert keys(search("")) == keys(sorted(glossary().values(), key=lambda t: t.name.casefold()))
    for typed, key in {
        "ioc": "ioc", "paradox": "paradox", "rent": "congestion-rent", "6.5": "nomination",
        "ΠΕΡΙΘΩΡΙΟ": "margin", "κρυφου ογκου": "iceberg", "margin": "margin", "mtu": "mtu",
    }.items():  # fmt: skip
        assert search(typed)[0].key == key, typed
    assert search("([*") == search("zzz") == []
    assert "margin" in keys(related(glossary()["nomination"]))


def test_entries_are_short_and_in_both_languages():
    sources = (ROOT / "resources/emporion_resources/glossary").glob("*.toml")
    tables = [
        key for each in sources for key in re.findall(r"(?m)^\[(.+)\]$", each.read_text("utf-8"))
    ]
    assert sorted(tables) == sorted(glossary())
    claimed = [each.casefold() for term in glossary().values() for each in term.headings]
    assert len(claimed) == len(set(claimed))
    for term in glossary().values():
        assert all(0 < len(meaning) < 300 for meaning in term.meanings.values()), term.key
        greek = f"{term.names['el']} {term.meanings['el']}"
        assert re.search("[α-ω]", greek) and not re.search("[A-Za-z][Ά-ώ]|[Ά-ώ][A-Za-z]", greek)


@pytest.mark.skipif(not RULEBOOK.exists(), reason="the rulebook is not here")
def test_each_clause_is_a_section_of_the_rulebook():
    sections = set(re.findall(r"(?m)^\W*(\d+(?:\.\d+)+)\s+[A-Z]", RULEBOOK.read_text("utf-8")))
    cited = {term.clause.partition("(")[0] for term in glossary().values() if term.clause}
    assert cited - sections == set()
