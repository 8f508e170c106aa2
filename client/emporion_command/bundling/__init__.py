"""Building a folder that installs Emporion with no internet."""
