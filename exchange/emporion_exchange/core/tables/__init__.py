"""Taking in the tables of the registry and of those who feed the market, all or nothing."""
