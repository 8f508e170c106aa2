"""What would break a program that was written against an earlier interface. Additions do not."""

LOWER_BOUNDS = "minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties"
UPPER_BOUNDS = "maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties"


class Schemas:
    """What is `taken` may only widen, and what is given may only narrow or gain fields."""

    def __init__(self, old_root, new_root, taken):
        self.old_root, self.new_root, self.taken = old_root, new_root, taken
        self.within = set()

    def compare(self, old, new, place):
        if (pair := (id(old), id(new))) in self.within:  # a schema that holds itself
            return []
        self.within.add(pair)
        found = self._compare_choices(old, new, place)
        self.within.discard(pair)
        if self.taken and "default" in old and old["default"] != new.get("default"):
            found.append(f"{place} has another default")
        return found

    def _compare_choices(self, old, new, place):
        olds, news, found = _choices(old, self.old_root), _choices(new, self.new_root), []
        for each in olds if self.taken else news:
            pairs = [(each, n) for n in news] if self.taken else [(o, each) for o in olds]
            tried = [list(self._compare(*pair, place)) for pair in pairs if self._alike(*pair)]
            found += min(tried, key=len, default=[f"{place} has another type"])
        return found

    def _alike(self, old, new):
        wide, narrow = (new, old) if self.taken else (old, new)
        kinds = wide.get("type"), narrow.get("type")
        return kinds[0] in (None, kinds[1]) or kinds == ("number", "integer")

    def _compare(self, old, new, place):
        wide, narrow = (new, old) if self.taken else (old, new)
        if (values := _values(wide)) and not set(_values(narrow) or [...]) <= set(values):
            yield f"{place} has other values"
        for key in ("format", "pattern", "multipleOf", "propertyNames"):
            if key in wide and wide[key] != narrow.get(key):
                yield f"{place} has another {key}"
        for keys, sign in ((LOWER_BOUNDS, 1), (UPPER_BOUNDS, -1)):
            for key in keys:
                if key in wide and (key not in narrow or sign * wide[key] > sign * narrow[key]):
                    yield f"{place} has another {key}"
        for name in sorted({*wide.get("required", ())} - {*narrow.get("required", ())}):
            if self.taken or name in new.get("properties", {}):
                yield f"{place}.{name} is now {'required' if self.taken else 'optional'}"
        closed = [each.get("additionalProperties") is False for each in (old, new)]
        if self.taken and closed == [False, True]:
            yield f"{place} now refuses unknown fields"
        parts = _parts(new)
        for name, part in _parts(old).items():
            if name in parts:
                yield from self.compare(part, parts[name], f"{place}.{name}")
            else:
                yield f"{place}.{name} is gone"


def _choices(schema, root):
    if "$ref" in schema:
        target = root
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        return _choices(target, root)
    several = schema.get("anyOf") or schema.get("oneOf")
    return [c for each in several for c in _choices(each, root)] if several else [schema]


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def _parts(schema):
    rest = {key: schema.get(key) for key in ("items", "additionalProperties")}
    return (
        schema.get("properties", {})
        | schema.get("patternProperties", {})
        | dict(enumerate(schema.get("prefixItems", ())))
        | {f"({key})": part for key, part in rest.items() if isinstance(part, dict)}
    )


def _in_both(old, new, compare, place=""):
    for name, before in old.items():
        if name in new:
            yield from compare(before, new[name], f"{place} {name}".strip())
        else:
            yield f"{place} {name} is gone".strip()


def _in_parameters(old, new, compare, place):
    yield from _in_both(old, new, compare, place)
    for name, each in new.items():
        if each.get("required") and not old.get(name, {}).get("required"):
            yield f"{place} {name} is now required"


def _in_models(old, new, taken):
    return _in_both(old, new, lambda a, b, place: Schemas(a, b, taken).compare(a, b, place))


def in_openapi(old, new):
    def in_schema(taken):
        compare = Schemas(old, new, taken).compare
        return lambda a, b, place: compare(a.get("schema", {}), b.get("schema", {}), place)

    def in_content(taken):
        return lambda a, b, place: _in_both(
            a.get("content", {}), b.get("content", {}), in_schema(taken), place
        )

    def in_operation(a, b, place):
        named = [{p["name"]: p for p in each.get("parameters", ())} for each in (a, b)]
        yield from _in_parameters(*named, in_schema(True), place)
        bodies = [{"body": each["requestBody"]} if "requestBody" in each else {} for each in (a, b)]
        yield from _in_parameters(*bodies, in_content(True), place)
        yield from _in_both(a["responses"], b["responses"], in_content(False), place)
        if b.get("security") and any(way not in b["security"] for way in a.get("security", [{}])):
            yield f"{place} asks for another login"
        if a["operationId"] != b["operationId"]:  # generated clients are named after it
            yield f"{place} has another operationId"

    return _in_both(old["paths"], new["paths"], lambda a, b, p: _in_both(a, b, in_operation, p))


def in_sockets(old, new):
    yield from _in_models(old["taken"], new["taken"], taken=True)
    yield from _in_models(old["given"], new["given"], taken=False)
    yield from _in_both(
        old["constants"], new["constants"], lambda a, b, p: [f"{p} differs"] * (a != b)
    )


def in_sdk(old, new):
    def in_parameter(a, b, place):
        if a["place"] not in (None, b["place"]):
            yield f"{place} has moved"
        if not (a["required"] or b["required"]) and a["default"] != b["default"]:
            yield f"{place} has another default"

    def in_method(a, b, place):
        if (a["awaited"], a["returns"]) != (b["awaited"], b["returns"]):
            yield f"{place} returns something else"
        yield from _in_parameters(a["parameters"], b["parameters"], in_parameter, place)

    yield from _in_models(old["models"], new["models"], taken=True)
    yield from _in_both(
        old["bases"], new["bases"], lambda a, b, p: [f"{p} is no {n}" for n in a if n not in b]
    )
    yield from _in_both(old["methods"], new["methods"], in_method)


def in_command(old, new):
    def in_option(a, b, place):
        if a["takes"] != b["takes"]:
            yield f"{place} takes something else"
        if not (a["required"] or b["required"]) and a["default"] != b["default"]:
            yield f"{place} has another default"

    return _in_both(old, new, lambda a, b, place: _in_parameters(a, b, in_option, place))


BREAKS = {"openapi": in_openapi, "sockets": in_sockets, "sdk": in_sdk, "command": in_command}
