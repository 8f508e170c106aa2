"""What the operator does from the console. Each action says first what it will do."""
