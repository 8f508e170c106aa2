"""A whole delivery day, played by robots at full speed, and the files that tell of it."""
