from dataclasses import dataclass, field

from emporion_shared.language import Text
from emporion_shared.units import Price


@dataclass(frozen=True, slots=True)
class Reason:
    code: str
    text: Text
    rule: str | None
    trial_prices: dict[int, Price] = field(default_factory=dict)  # had the block been accepted
