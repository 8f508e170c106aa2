"""Auction bids in traders' spreadsheets. See docs/bid-sheets.md."""
