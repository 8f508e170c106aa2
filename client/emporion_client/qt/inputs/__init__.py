"""The screens of the registry, of those who feed the market, and of nominations."""
