"""Robots in the roles that feed the market: what they send, as tables."""
