"""Trading on behalf (2.3.2): a trader asks, and the exchange's staff enter it unchanged."""
