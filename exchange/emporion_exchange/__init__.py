"""The exchange: auctions, market rules, journal, API and practice markets. Internal."""
