"""The bodies of `/api/v1`. The SDK returns these models; prices and quantities are decimals."""
