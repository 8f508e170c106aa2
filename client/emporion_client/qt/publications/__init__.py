"""The archive of publications, and the named data behind them."""
