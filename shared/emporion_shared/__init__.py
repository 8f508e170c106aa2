"""Models and checks that the desk and the exchange share. Internal."""
