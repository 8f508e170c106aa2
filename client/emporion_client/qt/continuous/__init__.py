"""The Continuous screen and its parts."""
