"""From a day's trades, fees and charges to statements, invoices and payments."""
