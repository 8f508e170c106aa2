from datetime import date

import pytest

from emporion_shared.profiles import parse_profile
from emporion_shared.refusals import BadInput
from emporion_shared.settings_files import read_source

RULEBOOK = read_source("profile", "rulebook")


@pytest.mark.parametrize(
    ("name", "zones", "mtus", "cap"),
    [("rulebook", 3, 24, 3000), ("decoupled", 1, 24, 3000), ("today", 3, 96, 4000)],
)
def test_the_shipped_profiles(name, zones, mtus, cap):
    profile = parse_profile(read_source("profile", name))
    rules, _ = profile.schedule(date(2026, 6, 10))[0]
    assert (len(profile.zones), len(rules.mtus), rules.max_price) == (zones, mtus, cap * 1000)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_profile_saved_on_windows_reads_the_same(tmp_path, encoding):
    (tmp_path / "mine.toml").write_text(RULEBOOK, encoding=encoding, newline="\r\n")
    assert read_source("profile", str(tmp_path / "mine.toml")) == RULEBOOK


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("max_price = 3000", "max_price = -600", "auctions.DAM: min_price must be below"),
        ("max_price = 3000", 'max_price = "3,000"', "auctions.DAM.max_price: .* is not a number"),
        ("max_price = 3000", "max_prise = 3000", "max_prise: is not a known key"),
        ("max_price = 3000", "max_price = 3,000", r"not valid TOML: .*line \d+"),
        ('closes = "D-1 12:00"', 'closes = "D-1 10:00"', "closes .* comes before validation"),
        ('closes = "D-1 12:00"', 'closes = "noon"', "gates.closes: .* is not a time"),
        ("HTSO-----Y", "HTSO-----Z", "zones.GR: .* is not an EIC code"),
        ("format = 1", "format = 2", "format"),
        ("max_segments = ", "max_segments = 1e999999999 #", r"not a usable number \(at line \d\d"),
        ("max_price = 3000", "max_price = 1e" + "9" * 30, "not a usable number"),
        pytest.param("= 3000", "= " + "9" * 5000, r"not a usable number \(at line", id="digits"),
        ("order_types = ", "order_types = 1 #", "order_types: should be a list"),
    ],
)
def test_a_wrong_profile_is_refused_with_its_place(old, new, message):
    with pytest.raises(BadInput, match=f"(?s)mine.toml: .*{message}"):
        parse_profile(RULEBOOK.replace(old, new, 1), "mine.toml")
