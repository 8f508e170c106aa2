"""The public page, made on the server from the archive. It runs no script."""
