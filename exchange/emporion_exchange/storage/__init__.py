"""What the exchange keeps on disk: the journal of facts, and credentials apart from it."""
