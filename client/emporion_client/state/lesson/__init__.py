"""The first lesson: its steps, judged by the market, and its hints."""
