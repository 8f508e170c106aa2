"""What runs the core: one writer, the clock, the solver process, the robots and the feeds."""
