"""Pydantic's findings, in the words and at the lines of the config."""

import difflib
import re
from collections.abc import Iterable, Iterator
from typing import Any, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from capsize_atlas.core.problems import Problem
from capsize_atlas.readers.units import key as plain
from capsize_atlas.readers.yaml_tree import Keys, Tree
from capsize_atlas.study import Study

UNFILLED = "FILL_IN"  # in the config that `init --blank` writes

_SECTION = "should be a section of `key: value` lines"
_WORDING = {
    "model_type": _SECTION,
    "dict_type": _SECTION,
    "list_type": "should be a list, such as [a, b]",
    "tuple_type": "should be a list, such as [a, b]",
    "float_parsing": "should be a number",
    "float_type": "should be a number",
    "int_parsing": "should be a whole number",
    "int_from_float": "should be a whole number",
    "bool_parsing": "should be true or false",
    "string_type": "should be text",
}


def nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known word that `word` is most likely a slip for."""
    by_key = {plain(name): name for name in known}
    close = difflib.get_close_matches(plain(word), by_key, n=1, cutoff=likeness)
    close = close or [name for name in by_key if len(name) > 3 and name in plain(word)]
    return by_key[close[0]] if close else None


def mend(tree: Tree, fault: ErrorDetails) -> bool:
    """Put right what has only one meaning: an empty section, or a keyword in another case."""
    keys = _written(tree, fault)
    if not keys or fault["type"] == "missing" or _value_at(tree, keys) != fault["input"]:
        return False
    mended: object
    if fault["input"] is None and fault["type"] in ("model_type", "dict_type"):
        mended = {}
    elif fault["type"] == "literal_error" and (word := plain(str(fault["input"]))):
        same = [choice for choice in _choices(fault) if plain(choice) == word]
        if len(same) != 1 or same[0] == fault["input"] or word.isdigit():
            return False
        mended = same[0]
    else:
        return False
    _value_at(tree, keys[:-1])[keys[-1]] = mended
    return True


def remove(tree: Tree, fault: ErrorDetails) -> bool:
    """Take out the key that holds a fault; False if that would be the whole config."""
    keys: Keys = ()
    value: Any = tree.value
    for step in fault["loc"]:
        if not isinstance(value, dict) or step not in value:
            break
        keys, value = (*keys, step), value[step]
        if step == "reading":  # without which sound files would seem faulty
            keys = keys[:-1]
            break
    if keys:
        del _value_at(tree, keys[:-1])[keys[-1]]
    return bool(keys)


def explain(tree: Tree, faults: list[ErrorDetails]) -> list[Problem]:
    """One problem for each faulty key, in the order of the file."""
    meant = {  # a misspelt key is not reported as missing too
        (*fault["loc"][:-1], nearest(str(fault["loc"][-1]), _keys_at(fault["loc"][:-1])))
        for fault in faults
        if fault["type"] == "extra_forbidden"
    }
    places = [_written(tree, fault) for fault in faults]
    problems: dict[object, Problem] = {}
    for keys, fault in zip(places, faults, strict=True):
        if fault["type"] == "missing":
            if fault["loc"] not in meant:
                problems[fault["loc"]] = Problem(*tree.place(keys), *_missing(keys, fault))
        # Each alternative of a union reports a fault; the one that got furthest is the one meant.
        elif keys == fault["loc"] or not any(
            len(other) > len(keys) and other[: len(keys)] == keys for other in places
        ):
            describe = _unknown if fault["type"] == "extra_forbidden" else _wrong
            problems.setdefault(keys, Problem(*tree.place(keys), *describe(keys, fault)))
    return sorted(problems.values(), key=lambda problem: problem.line or 0)


def _unknown(keys: Keys, fault: ErrorDetails) -> tuple[str, str]:
    name, known = str(keys[-1]), _keys_at(keys[:-1])
    cause = f"unknown key {name!r}{_under(keys[:-1])}."
    if name.isdigit() and fault["input"] is None:
        return cause, "If it is the end of a number, write that with a decimal point."
    if ":" in name:
        return cause, "Put a space after the colon."
    if close := nearest(name, known):
        return cause, f"Did you mean {close!r}?"
    return cause, f"Check its indentation. The keys here are: {', '.join(known)}."


def _missing(keys: Keys, fault: ErrorDetails) -> tuple[str, str]:
    name = str(fault["loc"][-1])
    return f"{name} is missing{_under(keys)}.", f"Add it. {_meaning(keys, name)}".strip()


def _meaning(section: Keys, name: str) -> str:
    fields = [model.model_fields.get(name) for model in _models_at(section)]
    meaning = next((field.description for field in fields if field and field.description), "")
    return " ".join(meaning.split())


def _wrong(keys: Keys, fault: ErrorDetails) -> tuple[str, str]:
    place, value, kind = _dotted(keys), fault["input"], fault["type"]
    if value == UNFILLED and keys:
        choices = " or ".join(_choices(fault))
        remedy = f"{_meaning(keys[:-1], str(keys[-1]))} {f'Write {choices}.' * bool(choices)}"
        return f"{place} is not filled in.", remedy.strip()
    if kind in ("value_error", "assertion_error"):
        cause = fault["msg"].partition(", ")[2].removesuffix(".")
        return (f"{place}: {cause}." if place else f"{cause}."), ""
    if value is None or (kind == "too_short" and not value):
        return f"{place} is empty.", "Give it a value, or remove the line."
    wanted = _WORDING.get(kind) or re.sub(r"^\w+ (?=should)| after validation", "", fault["msg"])
    found = {"dict": "a section", "list": "a list"}.get(type(value).__name__) or repr(value)[:80]
    remedy = ""
    if kind == "literal_error" and (close := nearest(str(value), _choices(fault))):
        remedy = f"Did you mean {close!r}?"
    elif kind == "float_parsing":
        remedy = "Write the number alone, with a decimal point and no unit."
    elif kind == "string_type":
        remedy = "Put it in quotes."
    link = ", but" if wanted.startswith("should") else ":"
    return f"{place} is {found}{link} {wanted}.", remedy


def _choices(fault: ErrorDetails) -> list[str]:
    return re.findall(r"'([^']*)'", str(fault.get("ctx", {}).get("expected", "")))


def _dotted(keys: Keys) -> str:
    parts = (f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)
    return "".join(parts).removeprefix(".")


def _under(keys: Keys) -> str:
    return f" under {_dotted(keys)}" if keys else ""


def _written(tree: Tree, fault: ErrorDetails) -> Keys:
    """A fault's place, without the steps that pydantic adds for unions and that no one wrote."""
    keys: Keys = ()
    for step in fault["loc"]:
        if (*keys, step) in tree.lines:
            keys = (*keys, step)
    return keys


def _value_at(tree: Tree, keys: Keys) -> Any:
    value: Any = tree.value
    for key in keys:
        value = value[key]
    return value


def _keys_at(keys: Keys) -> list[str]:
    fields = (item for model in _models_at(keys) for item in model.model_fields.items())
    return list(dict.fromkeys(field.alias or name for name, field in fields))


def _models_at(keys: Keys) -> list[type[BaseModel]]:
    """The models that may stand at a place in the config."""
    kinds: list[object] = [Study]
    for key in keys:
        kinds = [inner for kind in kinds for inner in _step(kind, key)]
    leaves = (leaf for kind in kinds for leaf in _alternatives(kind))
    return [leaf for leaf in leaves if isinstance(leaf, type) and issubclass(leaf, BaseModel)]


def _step(kind: object, key: str | int) -> Iterator[object]:
    for option in _alternatives(kind):
        if isinstance(option, type) and issubclass(option, BaseModel):
            fields = option.model_fields.items()
            yield from (field.annotation for name, field in fields if key in (name, field.alias))
        else:
            yield from get_args(option)


def _alternatives(kind: object) -> Iterator[object]:
    """The members of a union, without their annotations."""
    if hasattr(kind, "__metadata__"):
        yield from _alternatives(get_args(kind)[0])
    elif get_args(kind) and getattr(kind, "__origin__", None) not in (dict, list, tuple):
        for member in get_args(kind):
            yield from _alternatives(member)
    else:
        yield kind
