"""Writing XML as text, since a report can have a million elements and a tree of them is slow."""

from html import escape


def leaf(name: str, value: object, **attributes: str) -> str:
    """Nothing, if there is no value."""
    if value is None:
        return ""
    return f"<{name}{_written(attributes)}>{escape(str(value), quote=False)}</{name}>"


def group(name: str, *children: str) -> str:
    """On one line. The children are elements, never bare text."""
    return f"<{name}>{''.join(children)}</{name}>"


def section(name: str, *children: str, **attributes: str) -> str:
    """With each child on a line of its own."""
    inside = "\n".join(filter(None, children)).replace("\n", "\n  ")
    return f"<{name}{_written(attributes)}>\n  {inside}\n</{name}>"


def document(name: str, namespace: str, *children: str) -> bytes:
    """The namespace is the default one: with prefixes, entsoe-py finds nothing."""
    root = section(name, *children, xmlns=namespace)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n'.encode()


def _written(attributes: dict[str, str]) -> str:
    return "".join(f' {k}="{escape(v)}"' for k, v in attributes.items()) if attributes else ""
