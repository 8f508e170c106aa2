import re

import pytest

from emporion_shared.catalogue import catalogue
from tests.catalogue import TRANSLATED, forms_of, source_strings, translations, untranslated

HOW = "Run `python -m tests.catalogue`, and fill in each empty msgstr of the file that it names"

pytestmark = pytest.mark.parametrize("language", TRANSLATED)


def placeholders(words):
    return set(re.findall(r"\{\w+\}|%\d", words))


def test_every_string_is_translated_and_none_is_left_over(language):
    assert untranslated(language) == [], HOW
    assert translations(language).keys() == source_strings().keys(), HOW


def test_a_translation_keeps_the_placeholders_and_the_codes(language):
    def codes(words):
        return set(re.findall(r"€|\bMWh?\b|\d+\.\d+\.\d+|Ctrl\+\w+", words))

    for (_, english), own in catalogue(language).items():
        assert placeholders(own) == placeholders(english), english
        assert codes(own) == codes(english), english


def test_no_word_mixes_greek_and_latin_letters(language):
    for own in catalogue(language).values():
        assert not re.search("[A-Za-z][Ά-ώ]|[Ά-ώ][A-Za-z]", own), own


def test_the_product_reads_the_catalogue_as_babel_does(language):
    assert catalogue(language) == {
        (sense, form): own
        for (sense, english), translated in translations(language).items()
        for form, own in zip(forms_of(english), forms_of(translated), strict=True)
        if own
    }
