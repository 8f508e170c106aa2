"""A practice day in hindsight: profit against a robot, mistakes, ranks and readiness."""
