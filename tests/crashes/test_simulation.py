import pytest

from emporion_exchange.continuous.grid import Borders
from emporion_exchange.core import facts, order_entry
from emporion_exchange.core.day import Day
from emporion_exchange.core.exposure import Exposure
from emporion_exchange.core.settlement import energy
from emporion_exchange.runtime.writer import Writer
from emporion_exchange.storage.journal import Journal
from tests.crashes.simulation import simulate


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("seeds")


@pytest.mark.parametrize("seed", [0, 1, 2], ids=["24 hours", "23 hours", "25 hours"])
def test_a_day_full_of_faults_keeps_every_promise(seed, scratch):
    counts, _ = simulate(seed, scratch)
    assert counts["acknowledged orders"] and counts["lost replies"], counts


def test_a_seed_always_runs_the_same_way(scratch):
    assert simulate(6, scratch) == simulate(6, scratch)


def forgets_client_ids(patch):
    patch.setattr(order_entry, "earlier_answer", lambda *_: None)


def keeps_what_was_not_stored(patch):
    go_on_from = Writer._go_on_from
    patch.setattr(Writer, "_go_on_from", lambda w, r: hasattr(w, "state") or go_on_from(w, r))


def leaves_a_fact_out_of_the_journal(patch):
    append = Journal.append

    def careless(journal, number, records):
        idle = facts.ClockSet(0)
        append(journal, number, [(idle if type(f) is facts.NameUsed else f, s) for f, s in records])

    patch.setattr(Journal, "append", careless)


def leaves_the_ranks_out_of_a_snapshot(patch):
    patch.setattr(Day, "__getstate__", lambda day: vars(day) | {"last_rank": 0})


def never_frees_a_margin(patch):
    patch.setattr(Exposure, "remove", lambda *_: 0)


def forgets_the_flows(patch):
    updated = Borders.updated
    patch.setattr(Borders, "updated", lambda borders, offered, _: updated(borders, offered, {}))


def ships_for_nothing(patch):
    patch.setattr(energy, "_shipped", lambda *_: ())


@pytest.mark.parametrize(
    ("plant", "complaint"),
    [
        (forgets_client_ids, "a repeat|is there twice"),
        (keeps_what_was_not_stored, "a restart changed|was refused"),
        (leaves_a_fact_out_of_the_journal, "a restart changed .*names"),
        (leaves_the_ranks_out_of_a_snapshot, "a restart changed .*last_rank"),
        (never_frees_a_margin, "the money in use|the margins in use"),
        (forgets_the_flows, "the flows are not"),
        (ships_for_nothing, "the house keeps more"),
    ],
)
def test_a_planted_bug_is_found(plant, complaint, scratch, monkeypatch):
    plant(monkeypatch)
    with pytest.raises(AssertionError, match=complaint):
        for seed in range(0, 60, 6):  # these share one founded market
            simulate(seed, scratch)
