"""The content of each publication, in English and without its time or version."""
