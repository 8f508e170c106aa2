"""Statements, invoices, objections and the ledger, on the desk."""
