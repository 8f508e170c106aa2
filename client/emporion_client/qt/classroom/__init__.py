"""A class in a practice market: hosting it, joining it, and the instructor's screen."""
