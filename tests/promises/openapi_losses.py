"""What a later OpenAPI 3.1 document has lost or narrowed of an earlier one. Additions are no loss."""

import math

_FLOORS = ("minLength", "minItems", "minProperties")
_CEILINGS = ("maxLength", "maxItems", "maxProperties")
# Whether one of these admits all that another did cannot be told by looking, so any new one counts.
_RULES = ("pattern", "multipleOf", "uniqueItems", "prefixItems", "propertyNames", "allOf", "not", "if")


def losses(old, new):
    """A sentence for each."""
    return sorted(set(_Comparison(old, new).documents()))


def input_losses(where, old, new):
    """Of two plain JSON schemas of an input."""
    empty = {"paths": {}, "components": {"schemas": {}}}
    return list(_Comparison(empty, empty).schema(where, old, new, sent=True))


def _request_schemas(document):
    """The names of the schemas of whole request bodies."""
    bodies = (one.get("requestBody", {}).get("content", {}) for one in _operations(document).values())
    schemas = (media["schema"] for body in bodies for media in body.values())
    return {_kind(schema) for schema in schemas if "$ref" in schema}


def _pairs(where, kind, old, new, compare=lambda *_: ()):
    for name, one in old.items():
        if name in new:
            yield from compare(f"{where} {name}".strip(), one, new[name])
        else:
            yield f"{where}: the {kind} {name} is gone".removeprefix(": ")


def _operations(document):
    paths = document["paths"].items()
    return {f"{method.upper()} {path}": one for path, methods in paths for method, one in methods.items()}


def _parameters(operation):
    return {f"{one['name']} in {one['in']}": one for one in operation.get("parameters", [])}


def _choices(schema):
    """The schemas that a value may fit, each with what is said of all of them."""
    listed = schema.get("anyOf") or schema.get("oneOf")
    if not listed:
        return [schema]
    shared = {key: value for key, value in schema.items() if key not in ("anyOf", "oneOf")}
    return [choice for one in listed for choice in _choices(shared | one)]


def _kind(schema):
    return schema.get("$ref", "").rpartition("/")[2] or schema.get("type", "any value")


def _can_hold(new, old):
    return _kind(new) in (_kind(old), "any value") or (_kind(old), _kind(new)) == ("integer", "number")


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def _reach(schema, inclusive, exclusive, sign):
    """How far a range goes in one direction, and whether its end belongs to it."""
    ends = [(sign * schema[key], key == inclusive) for key in (inclusive, exclusive) if key in schema]
    return min(ends, default=(math.inf, True))


def _limits(where, old, new):
    for inclusive, exclusive, sign in (
        ("minimum", "exclusiveMinimum", -1),
        ("maximum", "exclusiveMaximum", 1),
    ):
        if _reach(new, inclusive, exclusive, sign) < _reach(old, inclusive, exclusive, sign):
            yield f"{where}: the {inclusive} is tighter"
    tighter = [key for key in _FLOORS if new.get(key, 0) > old.get(key, 0)]
    tighter += [key for key in _CEILINGS if new.get(key, math.inf) < old.get(key, math.inf)]
    tighter += [key for key in _RULES if key in new and new[key] != old.get(key)]
    yield from (f"{where}: the {key} is tighter" for key in tighter)
    if old.get("format") != new.get("format"):
        yield f"{where}: the format has changed"
    if "default" in old and old["default"] != new.get("default"):
        yield f"{where}: the default has changed"
    if _values(new) is not None and _values(old) is None:
        yield f"{where}: only listed values are left"
    elif _values(new) is not None:
        yield from (f"{where}: the value {one} is gone" for one in _values(old) if one not in _values(new))


class _Comparison:
    def __init__(self, old, new):
        self._old, self._new = old, new
        self._named = set()
        """The named schemas met so far, and whether in a request."""
        self._requests = _request_schemas(old)
        self._renaming = set()
        """The pairs of names that are being compared, since a schema may hold itself."""

    def documents(self):
        old, new = self._old["components"], self._new["components"]
        yield from _pairs("", "route", _operations(self._old), _operations(self._new), self._operation)
        yield from _pairs("", "schema", old["schemas"], new["schemas"])
        yield from _pairs("", "security scheme", old["securitySchemes"], new["securitySchemes"], self._scheme)
        compared = set()
        while pending := self._named - compared:
            compared |= pending
            for name, sent in pending:
                if name in new["schemas"]:
                    yield from self.schema(name, old["schemas"][name], new["schemas"][name], sent)

    def _scheme(self, where, old, new):
        if any(new.get(key) != value for key, value in old.items() if key != "description"):
            yield f"{where}: the security scheme has changed"

    def _operation(self, where, old, new):
        if old["operationId"] != new.get("operationId"):
            yield f"{where}: the operation id {old['operationId']} is gone"
        if old["tags"][:1] != new.get("tags", [])[:1]:
            yield f"{where}: the first tag, after which generated clients name a module, has changed"
        if any(way not in new.get("security", [{}]) for way in old.get("security", [{}])):
            yield f"{where}: a way to be let in is gone"
        before, after = (
            _parameters(one) | ({"body": one["requestBody"]} if "requestBody" in one else {})
            for one in (old, new)
        )
        yield from _pairs(where, "input", before, after, self._input)
        for name, one in after.items():
            if one.get("required") and not before.get(name, {}).get("required"):
                yield f"{where}: {name} is newly required"
        yield from _pairs(where, "response", old["responses"], new["responses"], self._output)

    def _input(self, where, old, new):
        return self._content(where, old, new, sent=True)

    def _output(self, where, old, new):
        yield from self._content(where, old, new, sent=False)
        yield from _pairs(where, "header", old.get("headers", {}), new.get("headers", {}), self._output)

    def _content(self, where, old, new, sent):
        """Of anything that has a schema, or one for each media type."""
        yield from self.schema(where, old.get("schema", {}), new.get("schema", {}), sent)
        compare = self._input if sent else self._output
        yield from _pairs(where, "media type", old.get("content", {}), new.get("content", {}), compare)

    def schema(self, where, old, new, sent):
        before, after = _choices(old), _choices(new)
        for one in before:
            if "$ref" in one:
                # In an answer too, a request is judged as one. test_files.py holds what an import fills.
                self._named.add((_kind(one), sent or _kind(one) in self._requests))
            found = [list(self._choice(where, one, other, sent)) for other in after if _can_hold(other, one)]
            if not found and not sent and "$ref" in one:
                found = [self._renamed(_kind(one), _kind(other)) for other in after if self._is_new(other)]
            yield from min(found, key=len, default=[f"{where}: {_kind(one)} is gone"])
        if not sent and "null" in map(_kind, after) and not {"null", "any value"} & {*map(_kind, before)}:
            yield f"{where}: the answer may now be null"

    def _is_new(self, schema):
        return "$ref" in schema and _kind(schema) not in self._old["components"]["schemas"]

    def _renamed(self, old, new):
        """An answer may get a schema of its own, which must hold all that the earlier one did."""
        if (old, new) in self._renaming:
            return []
        self._renaming.add((old, new))
        before, after = self._old["components"]["schemas"][old], self._new["components"]["schemas"][new]
        found = list(self.schema(new, before, after, sent=False))
        self._renaming.remove((old, new))
        return found

    def _choice(self, where, old, new, sent):
        def compare(place, one, other):
            return self.schema(place, one, other, sent)

        yield from _limits(where, old, new)
        yield from _pairs(where, "field", old.get("properties", {}), new.get("properties", {}), compare)
        before, after = set(old.get("required", [])), set(new.get("required", []))
        if sent:
            yield from (f"{where}: {name} is newly required" for name in after - before)
        else:
            yield from (f"{where}: {name} may now be missing" for name in before - after)
        for key in ("items", "additionalProperties"):
            one, other = old.get(key, True), new.get(key, True)
            if other is False and one is not False:
                yield f"{where}: {key} are no longer allowed"
            elif one is not False and (one, other) != (True, True):
                yield from compare(f"{where} {key}", *({} if part is True else part for part in (one, other)))
