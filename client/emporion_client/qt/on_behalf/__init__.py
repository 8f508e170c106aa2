"""Trading on behalf (2.3.2), as staff and traders see it."""
