"""The invented world of a practice market. Pure: a scenario and a seed decide everything."""
