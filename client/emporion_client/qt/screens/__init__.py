"""The docked screens."""
