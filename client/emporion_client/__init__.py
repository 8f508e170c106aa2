"""The client. `emporion_client.sdk` is public; all else here is internal."""
