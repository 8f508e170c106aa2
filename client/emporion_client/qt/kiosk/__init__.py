"""The desk at a common access point (2.3.3)."""
