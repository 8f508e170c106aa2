from babel.messages.extract import extract_from_dir

from tests.reference import ROOT

KEYWORDS = {"tr": (1,), "text": (1,), "tr_count": (1, 2)}


def test_the_catalogue_can_be_extracted_from_every_package():
    for folder, sample in [
        ("client", "Start practising"),
        ("exchange", "You have no such order"),
        ("shared", "A curve needs at least one segment"),
    ]:
        assert sample in [found[2] for found in extract_from_dir(ROOT / folder, keywords=KEYWORDS)]
