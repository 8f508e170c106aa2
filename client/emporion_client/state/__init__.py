"""What the desk knows and what its user has typed. No Qt."""
