"""The market's state and rules. No clock, socket, database or randomness: time is an argument."""
