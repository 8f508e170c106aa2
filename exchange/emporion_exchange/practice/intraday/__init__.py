"""How robots trade after the day-ahead market, as their forecasts change."""
