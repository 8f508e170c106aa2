"""Bid sheets in the window: their preview, and importing and exporting them."""
