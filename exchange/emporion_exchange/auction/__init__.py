"""Auction books, their clearing, and the checks on a result."""
