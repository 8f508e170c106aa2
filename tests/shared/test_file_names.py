import pytest

from emporion_shared.file_names import portable_name


@pytest.mark.parametrize(
    ("name", "portable"),
    [
        ("Συναλλαγές-2026-06-10.xlsx", "Συναλλαγές-2026-06-10.xlsx"),
        ("capacities-GR>BG 10:45?.csv", "capacities-GR-BG 10-45-.csv"),
        ("../a\\b.pdf", "..-a-b.pdf"),
        ("Aux.xlsx", "_Aux.xlsx"),
        ("contracts. ", "contracts"),
    ],
)
def test_a_proposed_name_is_one_that_windows_accepts(name, portable):
    assert portable_name(name) == portable
