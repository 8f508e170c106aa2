"""A delivery day on the core alone, fed by the robots and brought to the validation gate."""

from dataclasses import replace

from emporion_exchange.core import charges, facts, order_entry
from emporion_exchange.core.facts import Placement, Stamp
from emporion_exchange.core.state import State
from emporion_exchange.core.submissions import Submission
from emporion_exchange.core.timeline import next_step
from emporion_exchange.practice.feeding.deals import SeatsInTime
from emporion_exchange.runtime.robot_filings import file
from emporion_exchange.runtime.sight import DaySight
from emporion_shared.profiles import parse_profile

TOO_LATE = SeatsInTime(to_register=False, to_nominate=False)


class Morning:
    def __init__(self, world, profile_source, date, robots=True):
        self.world, self.state = world, State()
        self.rules, gates = parse_profile(profile_source).schedule(date)[0]
        self.now = gates.listed
        limits = world.limits(robots).items()
        self._apply(
            facts.ExchangeFounded("test", date),
            facts.ProfileSet(profile_source),
            facts.Registered(world.registry()),
            *(facts.LimitSet(key, "clearing_house", limit) for key, limit in limits),
        )
        self._go(gates.listed)
        self.day = self.state.days[date]
        self._file(world.listing(date, TOO_LATE) if robots else world.listing_without_robots(date))
        if robots:
            self._go(self.day.forward_gates.registration_closes)
            self._file(world.nominations(self.sight))
            self._file(world.priority_orders(self.rules, self.sight))
        self._go(gates.validation)

    @property
    def sight(self):
        return DaySight(self.state, self.day, self.now)

    def priority_orders(self):
        return [order.placed for order in self.day.orders.values() if order.placed.priority]

    def borders(self):
        """In kW, by the zones from and to."""
        standing = self.day.inputs.standing.items()
        return {key.subject: values[0] for key, values in standing if key.column == "capacity"}

    def robot_bids(self):
        return self.world.robot_bids(self.rules, self.world.bounds(self.sight))

    def briefing(self, participant):
        return self.world.briefing(participant, self.rules, self.sight)

    def submit(self, participant, bids):
        """Raises what the exchange would refuse."""
        placement = Placement(None, "DAM", self.day.date, "", None)
        add = tuple(replace(placement, entity=bid.entity, terms=bid.terms) for bid in bids)
        decision = order_entry.submit(self.state, participant, Submission(add=add), self.now)
        self._apply(*decision.facts)

    def looming_charges(self, participant):
        return [charge.kind for charge, _ in charges.looming(self.state, self.day, participant)]

    def _file(self, filings):
        for filing in filings:
            if filing.subjects:
                self._apply(*file(filing, self.day.date, self.state, self.now).facts)

    def _go(self, moment):
        while (step := next_step(self.state)).due <= moment:
            self.now = step.due
            self._apply(*step.take(self.now))
        self.now = moment

    def _apply(self, *made):
        for fact in made:
            self.state.apply(fact, Stamp(self.now))
