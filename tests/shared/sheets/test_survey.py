from hypothesis import given
from hypothesis import strategies as st

from emporion_shared.sheets import survey_xlsx
from emporion_shared.sheets.cells import address

PLACES = st.lists(st.tuples(st.integers(1, 3000), st.integers(0, 40)), min_size=1, max_size=4)


@given(PLACES, PLACES)
def test_the_extent_counts_cells_that_are_out_of_order(early, late):
    def markup(places):
        return "".join(f'<c r="{address(*place)}"><v>1</v></c>' for place in places)

    lines, positions = zip(*early, *late, strict=True)
    whole = markup(early) + " " * survey_xlsx._TAIL + markup(late)
    assert survey_xlsx._extent(whole.encode()) == (max(lines), max(positions) + 1)
