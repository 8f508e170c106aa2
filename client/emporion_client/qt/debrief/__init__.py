"""The debrief of a practice day."""
