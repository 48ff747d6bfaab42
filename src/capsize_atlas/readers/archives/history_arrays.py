"""Time histories as named arrays: in NetCDF, HDF5 or MATLAB files, at any depth of groups."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import units
from capsize_atlas.readers.archives import clocks
from capsize_atlas.readers.archives.array_files import OBJECT, Variable, array_format, open_arrays
from capsize_atlas.readers.archives.conditions import Settings
from capsize_atlas.readers.archives.history_flags import Flag, Kind
from capsize_atlas.readers.archives.history_notes import read_notes
from capsize_atlas.readers.archives.samples import Samples, choose_layout
from capsize_atlas.readers.columns import ColumnError, Header, is_header
from capsize_atlas.readers.findings import shown, some
from capsize_atlas.sea.constants import Array

_NAMELESS = ("data", "value", "values", "signals")  # as in `roll/values`
_UNIT = ("unit", "units")
_WIDEST = 200  # columns of a matrix of signals
_XDYN = re.compile(r"outputs/states/[^/]+/PHI")
_SWINGS = 6  # from side to side


def read_array_history(data: bytes, name: str, settings: Settings) -> Samples:
    kind = array_format(data)
    with open_arrays(data, name) as everything:
        variables = [each for each in everything if not each.is_attribute]
        if kind != "NetCDF":
            columns = (one for each in variables for one in _columns(each, everything, name))
            variables = sorted(columns, key=lambda each: each.size <= 1)
        header = _header(variables, settings, name)
        notes = read_notes(_words(everything, header, name))
        roll, time = (header.stated.get(signal) for signal in ("roll", "time"))
        if not isinstance(roll, int):
            _refuse_objects(variables, name)
        remarks = {}
        if kind == "MATLAB" and isinstance(roll, int) and "roll" not in settings.units:
            unstated = not notes.units.keys() & {"roll", "angle"}
            unstated &= not header.units[roll - 1] + units.unit_in(header.headers[roll - 1])
            if unstated and _swings_past_a_turn(_series(variables[roll - 1], name)):
                notes.units["roll"] = "deg"
                remarks["degrees"] = (
                    "the roll has no unit, and is read in degrees, as in radians she would swing "
                    "through whole turns to either side. `units` under `reading` can state it."
                )
        stamped = [time - 1] if isinstance(time, int) and variables[time - 1].is_text else []
        layout = choose_layout(header, notes, settings, name, None, stamped)
        signals = {signal: _series(variables[i], name) for signal, i in layout.indices.items()}
        size = len(signals["roll"])
        flags = [
            _flag(variables[index], *named, size, name)
            for index, named in layout.flags.items()
            if variables[index].size
        ]
        rolls = {
            index: ("/".join(variables[index].path), factor * _numbers(variables[index], name))
            for index, (_, factor) in layout.other_rolls.items()
            if not variables[index].is_text
        }
    if len({len(values) for values in signals.values()}) > 1:
        lengths = (f"{layout.described[each]} has {len(signals[each])}" for each in signals)
        cause = f"the variables differ in length: {', '.join(lengths)}."
        raise InputError(Problem(name, None, cause, kind="lengths"))
    return Samples(layout, signals, notes, flags, rolls, remarks=layout.remarks | remarks)


def _header(variables: list[Variable], settings: Settings, file: str) -> Header:
    """The roll nearest to the root, and of the clocks and elevations, those nearest to the roll."""
    names, stated = list(map(_name, variables)), dict(settings.columns)
    paths, below = ["/".join(each.path) for each in variables], list(map(_unit, variables))
    roll = None

    def remoteness(each: Variable) -> tuple[int, ...]:
        if roll is None:
            return each.size <= 1, len(each.path) > 1
        return each.size != roll.size, -_shared(each.path[:-1], roll.path[:-1])

    for signal in ("roll", "time", "elevation"):
        wanted = str(stated.get(signal, "")).strip("/")
        named = [i for i, path in enumerate(paths) if wanted in (path, path.replace("/", "."))]
        named = named or [i for i, each in enumerate(names) if wanted == each]
        ranks = {i: remoteness(variables[i]) for i in named or range(len(variables))}
        for rank in sorted(set(ranks.values())):
            near = [each if ranks.get(i) == rank else "" for i, each in enumerate(names)]
            asked = stated | {signal: names[named[0]]} if named else stated
            try:
                column = Header(near, below, asked).find(signal)
            except ColumnError:
                alike = [paths[i] for i, n in enumerate(near) if is_header(n, [signal], asked)]
                if len(alike) < 2 or signal == "elevation":
                    break  # the layout reports it
                cause = f"{some(list(map(shown, alike)))} could each be {signal}."
                remedy = (
                    "Save one run in each file. If they are of one run, say which under "
                    f"`reading`, as in `columns: {{{signal}: PATH}}`."
                )
                raise InputError(Problem(file, None, cause, remedy, f"several {signal}")) from None
            if column and rank[0] and roll and len(variables[column.index].path) > 1:
                names = [paths[i] if is_header(n, [signal], {}) else n for i, n in enumerate(names)]
                break  # such as the `time` at which the file was made
            if column:
                stated[signal] = column.index + 1
                roll = variables[column.index] if signal == "roll" else roll
                break
    return Header(names, below, stated)


def _shared(first: Sequence[str], second: Sequence[str]) -> int:
    """How far two paths, or two names, begin alike."""
    alike = [ours == theirs for ours, theirs in zip(first, second, strict=False)]
    return [*alike, False].index(False)


def _name(variable: Variable) -> str:
    *above, last = [part for part in variable.path if part.lower() not in _NAMELESS] or [""]
    if above and last.lower() in _UNIT:
        return f"{above[-1]} {last}"
    return last or variable.path[-1]


def _unit(variable: Variable) -> str:
    """CF writes a time's unit as `seconds since 1970-01-01`."""
    if _XDYN.fullmatch("/".join(variable.path)):
        return "rad"
    names = [name for name in variable.attributes if name.lower() in _UNIT]
    written = np.ravel(variable.attributes[max(names)] if names else [])
    return re.sub(r" since .*", "", str(written[0])) if len(written) == 1 else ""


def _columns(matrix: Variable, everything: list[Variable], file: str) -> Iterator[Variable]:
    """The columns of a matrix, named by any list of as many words that stands beside it."""
    lengths = [length for length in matrix.shape if length > 1]
    if len(lengths) != 2 or min(lengths) > _WIDEST or is_header(_name(matrix), ["roll"], {}):
        yield matrix
        return
    width = min(lengths)
    beside = [
        each
        for each in everything
        if each.is_text and each.size == width and each.path[:-1] == matrix.path[:-1]
    ]
    beside.sort(key=lambda each: -_shared(each.path[-1], matrix.path[-1]))
    lists = [np.ravel(each) for each in matrix.attributes.values() if np.size(each) == width]
    lists += [each.values(file).ravel() for each in beside]
    words = [[word.strip() for word in each.tolist()] for each in lists if each.dtype.kind == "U"]
    below = [each for each in words if 2 * sum(map(units.is_unit, each)) >= width]
    numbered = [f"{matrix.path[-1]} column {number + 1}" for number in range(width)]
    labels = next((each for each in words if each not in below), numbered)
    whole = cache(lambda: np.moveaxis(matrix.values(file).squeeze(), lengths.index(width), 0))
    for index, label in enumerate(labels):
        yield replace(
            matrix,
            path=(*matrix.path[:-1], label),
            shape=(max(lengths),),
            load=partial(lambda place: whole()[place], index),
            attributes={**matrix.attributes, **({"units": below[0][index]} if below else {})},
        )


def _refuse_objects(variables: list[Variable], file: str) -> None:
    if any(each.is_text and each.size == 1 and each.load() == OBJECT for each in variables):
        cause = "it holds a table, a timeseries or another object that only MATLAB can read."
        remedy = "Save the time and the roll as plain arrays, or use `writetable`."
        raise InputError(Problem(file, None, cause, remedy, "object"))


def _swings_past_a_turn(roll: Array) -> bool:
    """Smoothly and often, as neither a ship nor a diverging integration does in radians."""
    wide = np.flatnonzero(np.abs(roll) > 2 * np.pi)
    crossings = wide[1:][np.diff(roll[wide] > 0)]
    return len(crossings) >= _SWINGS and bool(np.diff(crossings).min() > 2)


def _series(variable: Variable, file: str) -> Array:
    path = "/".join(variable.path)
    if sum(length > 1 for length in variable.shape) > 1:
        cause = f"{path} has the dimensions {' by '.join(map(str, variable.shape))}."
        raise InputError(Problem(file, None, cause, "Save one run in each file.", "dimensions"))
    if not variable.is_text:
        return _numbers(variable, file)
    try:
        return clocks.read_stamps(variable.values(file).ravel().tolist())
    except ValueError as error:
        cause = f"{path} holds {shown(str(error))}, which is neither a number nor a time."
        raise InputError(Problem(file, None, cause, kind="text")) from None


def _numbers(variable: Variable, file: str) -> Array:
    """`valid_range` is not applied: a roll beyond it is the one that matters most."""
    stored, said = variable.values(file).ravel(), variable.attributes
    absent = _is_filler(stored, variable)
    if str(said.get("_Unsigned")).lower() == "true":
        stored = stored.view(stored.dtype.str.replace("i", "u"))
    values = stored.astype(float) * said.get("scale_factor", 1) + said.get("add_offset", 0)
    return np.where(absent, np.nan, values)


def _is_filler(stored: NDArray[Any], variable: Variable) -> NDArray[np.bool_]:
    fillers = [np.ravel(variable.attributes.get(n, [])) for n in ("missing_value", "_FillValue")]
    numbers = [each.astype(stored.dtype) for each in fillers if each.dtype.kind in "fiu"]
    return np.isin(stored, np.concatenate([stored[:0], *numbers]))


def _words(variables: list[Variable], header: Header, file: str) -> Iterator[str]:
    """Attributes and single values, each as a line of a preamble. xdyn's `scripts` are code."""
    for each in variables:
        name = _name(each)
        if each.size == 1 and each.path[0] != "scripts":
            unit = f" [{unit}]" if (unit := _unit(each)) else ""
            yield from (f"{name}{unit}: {line}" for line in _texts(each, file)[0].splitlines())
        elif is_header(name, ("time", "roll"), header.stated):
            yield from (
                f"{name if key in ('long_name', 'description', 'comment') else key}: {value}"
                for key, value in each.attributes.items()
                if np.size(value) == 1 and key.lower() not in _UNIT
            )


def _texts(variable: Variable, file: str) -> list[str]:
    """Its values as words, by CF's `flag_meanings` where it has them."""
    stored, said = variable.values(file).ravel(), variable.attributes
    if stored.dtype.kind not in "fiu":
        return list(map(str, stored.tolist()))
    codes = np.ravel(said.get("flag_values", [])).tolist()
    meanings = dict(zip(codes, str(said.get("flag_meanings", "")).split(), strict=False))
    return [
        "" if np.isnan(value) else meanings.get(value, f"{value:.10g}")
        for value in _numbers(variable, file).tolist()
    ]


def _flag(variable: Variable, header: str, kind: Kind, size: int, file: str) -> Flag:
    """One with a clock of its own is spread over the roll's."""
    words, codes = np.unique(_texts(variable, file), return_inverse=True)
    places = np.linspace(0, len(codes) - 1, size).round().astype(int)
    return Flag(header, kind, words.tolist(), codes[places].astype(float))
