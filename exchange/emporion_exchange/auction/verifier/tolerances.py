"""How far rounding may have moved a published number from the exact one."""

from emporion_shared.units import Money, Price, Quantity, Ratio

PRICE: Price = 1  # the exact price is less than this away
QUANTITY: Quantity = 2  # for marginal quantities only; all others must be exact
RATIO: Ratio = 1000
WELFARE: Money = 50
WELFARE_PER_CURVE: Money = 5
