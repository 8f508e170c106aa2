"""Clearing a real Greek day again, from the workbooks that HEnEx publishes."""
