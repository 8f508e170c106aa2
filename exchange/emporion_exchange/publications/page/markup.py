"""HTML as a tree, so that text is always escaped and nobody's name can become markup."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, tostring

Node = Element
Child = Element | str | None | Iterable["Child"]


def tag(name: str, /, *children: Child, **attributes: object) -> Node:
    """`"p.note"` has the class `note`. In attributes `_` stands for `-`, and None for absent."""
    name, *classes = name.split(".")
    given = {"class": " ".join(classes) or None} | attributes
    node = Element(name, {k.replace("_", "-"): str(v) for k, v in given.items() if v is not None})
    _append(node, children)
    return node


def html_text(root: Node) -> str:
    return f"<!DOCTYPE html>\n{tostring(root, encoding='unicode', method='html')}"


def _append(node: Node, child: Child) -> None:
    if isinstance(child, Element):
        node.append(child)
    elif isinstance(child, str):
        if len(node):
            node[-1].tail = (node[-1].tail or "") + child
        else:
            node.text = (node.text or "") + child
    elif child is not None:
        for each in child:
            _append(node, each)
