"""The study's config file."""

import copy
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from capsize_atlas.core import layout
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits, text
from capsize_atlas.readers.config_errors import explain, mend, remove
from capsize_atlas.readers.yaml_tree import Keys, Tree, parse_yaml
from capsize_atlas.study import Study

CONFIG_FILE = "config/config.yaml"


@dataclass(frozen=True)
class Overrides:
    """What Snakemake's `--configfile` and `--config` lay over the config, key by key."""

    values: dict[str, object] = field(default_factory=dict)
    places: dict[Keys, tuple[str, int | None]] = field(default_factory=dict)  # file and line

    @classmethod
    def read(cls, files: Iterable[Path], config: dict[str, object]) -> Self:
        trees = [_parse(path, path.name) for path in files] + [Tree("--config", config)]
        overrides = cls()
        for tree in trees:
            if tree.problems or not isinstance(tree.value or {}, dict):
                cause = "it holds no `key: value` lines."
                raise InputError(*tree.problems or [Problem(tree.file, None, cause)])
            for keys in _merge(overrides.values, tree.value or {}):
                overrides.places[keys] = tree.file, tree.lines.get(keys)
        return overrides


def _merge(base: Any, over: Any, above: Keys = ()) -> list[Keys]:
    """Lay `over` on `base`, and give every key in it that is new or replaces one."""
    laid: list[Keys] = []
    for key, value in over.items():
        if isinstance(value, dict) and not isinstance(base.get(key), dict):
            base[key] = {}
            laid.append((*above, key))
        if isinstance(value, dict):
            laid += _merge(base[key], value, (*above, key))
        else:
            base[key] = copy.deepcopy(value)
            laid.append((*above, key))
    return laid


def _keys_in(value: object, above: Keys = ()) -> set[Keys]:
    items = dict(enumerate(value)) if isinstance(value, list) else value
    below = items.items() if isinstance(items, dict) else []
    return {above}.union(*(_keys_in(item, (*above, key)) for key, item in below))


def load_study(folder: Path, overrides: Overrides | None = None) -> Study:
    """The study in `folder`, or an InputError with every fault of its config."""
    tree = _read_tree(folder)
    if overrides and isinstance(tree.value, dict):
        laid = _merge(tree.value, overrides.values)
        tree.elsewhere = {keys: overrides.places[keys] for keys in laid}
        tree.lines |= dict.fromkeys(_keys_in(overrides.values) - tree.lines.keys(), 0)
    if not isinstance(tree.value, dict):
        cause = "the file is empty." if tree.value is None else "it holds no `key: value` lines."
        remedy = "A study needs at least `zero_heading` and `ships`."
        raise InputError(Problem(CONFIG_FILE, tree.line(()), cause, remedy))
    while True:
        try:
            study = Study.model_validate(tree.value, context={"folder": folder})
        except ValidationError as error:
            faults = error.errors(include_url=False)
            if not sum(mend(tree, fault) for fault in faults):
                raise InputError(*_first(tree.problems), *_explained(tree, faults)) from None
        else:
            if tree.problems:
                raise InputError(*_first(tree.problems))
            return with_batches(study, folder)


def with_batches(study: Study, folder: Path) -> Study:
    """The study, with each loading's finished batches among its `archives`."""
    ships = dict(study.ships)
    for ship, name, loading in study.loadings():
        pattern = layout.batch_tables(ship, name)
        if pattern not in loading.archives and next(folder.glob(pattern), None):
            grown = loading.model_copy(update={"archives": [*loading.archives, pattern]})
            loadings = ships[ship].loadings | {name: grown}
            ships[ship] = ships[ship].model_copy(update={"loadings": loadings})
    return study.model_copy(update={"ships": ships})


def _first(problems: list[Problem]) -> list[Problem]:
    return problems[: limits.CONFIG_FAULTS]


def _explained(tree: Tree, faults: list[ErrorDetails]) -> list[Problem]:
    problems = explain(tree, faults[: limits.CONFIG_FAULTS])
    if len(faults) > limits.CONFIG_FAULTS:
        problems.append(Problem(tree.file, None, "it has more faults, which are not listed."))
    return problems


def sound_part(folder: Path) -> Study | None:
    """A faulty config without its faults, so that the files it names can be checked all the same.

    A faulty key takes with it whatever cannot do without it, up to its loading or its ship.
    """
    try:
        tree = _read_tree(folder)
    except InputError:
        return None
    if not isinstance(tree.value, dict):
        return None
    # Each round validates the whole config, so a huge one gets few.
    for _ in range(limits.CONFIG_VALUES // (10 * len(tree.lines) + 1)):
        tree.value["zero_heading"] = "following"  # on which no error depends
        try:
            return Study.model_validate(tree.value, context={"folder": folder})
        except ValidationError as error:
            fault = error.errors(include_url=False)[0]
            if not (mend(tree, fault) or remove(tree, fault)):
                break
    return None


def config_problem(folder: Path, keys: Keys, cause: str, remedy: str = "") -> Problem:
    """An error at the line of a key, such as `("buoys", "gulf", "files", 0)`.

    Not for warnings: a job is not redone when lines merely move, so a stored line would go stale.
    """
    try:
        line = _read_tree(folder, to_change=False).line(keys)
    except InputError:  # the study was made in Python, or its file has changed since
        line = None
    return Problem(CONFIG_FILE, line, cause, remedy)


def _read_tree(folder: Path, to_change: bool = True) -> Tree:
    path = folder / CONFIG_FILE
    if not path.is_file():
        raise InputError(_no_config(folder))
    return _parse(path, CONFIG_FILE, to_change)


def _parse(path: Path, name: str, to_change: bool = True) -> Tree:
    if path.is_file() and path.stat().st_size > limits.CONFIG_BYTES:
        cause = f"it holds more than {limits.CONFIG_BYTES:,} bytes, the limit for a config."
        raise InputError(Problem(name, None, cause))
    content = _decode(text.read_stored(path, name), name)
    # No-break spaces and code fences come with text that was copied from a web page.
    content = re.sub(r"(?m)^```\w* *$", "", content.replace("\xa0", " "))
    tree = _parsed(content, name)
    value = copy.deepcopy(tree.value) if to_change else tree.value
    return replace(tree, value=value, lines=dict(tree.lines) if to_change else tree.lines)


_parsed = lru_cache(maxsize=1)(parse_yaml)  # since each error that names a line asks again


def _no_config(folder: Path) -> Problem:
    near = [*folder.glob("config/[cC]onfig*"), *folder.glob("[cC]onfig.*")]
    remedy = "Name a study's folder, or make one with `capsize-atlas init FOLDER`."
    if near:
        remedy = f"If {min(near)} is the config, it belongs at {CONFIG_FILE} in the study's folder."
    return Problem(str(folder / CONFIG_FILE), None, "there is no such file.", remedy)


def _decode(data: bytes, name: str) -> str:
    """Names reach the atlas, so a code page is accepted only where it leaves no doubt."""
    if text.unicode_encoding(data):
        return text.decode(data, name)
    try:
        return text.tidy(data.decode())
    except UnicodeDecodeError:
        lines = data.splitlines()
    return text.tidy("\n".join(_decode_line(line, name, at) for at, line in enumerate(lines, 1)))


def _decode_line(line: bytes, name: str, number: int) -> str:
    if not re.search(rb"[\"']", line.partition(b"#")[0]):
        line = re.sub(rb"(^|\s)#.*", b"", line)
    try:
        return line.decode()
    except UnicodeDecodeError:
        readings = {line.decode(page, "replace") for page in ("cp1252", "cp1250", "cp1254")}
    if len(readings) == 1 and text.looks_latin(line) and "\ufffd" not in min(readings):
        return min(readings)
    cause = "the file is not in UTF-8, and this line reads differently in different code pages."
    raise InputError(Problem(name, number, cause, "Save it with the encoding UTF-8."))
