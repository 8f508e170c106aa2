"""The one reader of tables that people keep in spreadsheets."""
