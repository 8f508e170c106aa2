"""What the exchange makes public (3.11, 4.7, 5.15): its tables, their files, and the page."""
