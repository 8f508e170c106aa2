"""The `emporion` command: the only package that knows both the client and the exchange."""
