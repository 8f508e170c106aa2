"""The tables in which the registry and the market's inputs travel: routes, sheets and screens."""
