from ipaddress import ip_address


def is_loopback(host: str) -> bool:
    """By the name or number alone, with no look-up."""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
