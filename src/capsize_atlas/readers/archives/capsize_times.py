"""Which cells of `capsize_time` are times, and which stand for "no capsize"."""

from contextlib import suppress

import numpy as np

from capsize_atlas.readers.archives.conditions import Settings, converted
from capsize_atlas.readers.archives.value_checks import Marker, Mask, Values
from capsize_atlas.readers.numbers import parse_number
from capsize_atlas.readers.statements import stated_outcome

_NINES = np.array([99, 999, 9999, 99999, 999999, 99.9, 999.9, 9999.9, 99.99, 999.99, 9999.99])
_SLACK = 1 + 1e-5  # of a run's length, for times that were rounded in another unit
_TOO_COMMON = 0.2  # of capsizes at one suspect instant; real ones spread over the whole run
_NOTHING = ("none", "no", "never", "inf", "infinity", "false", "null", "nil", "--", "---")
_ONE_WAY = "Write survival in one way throughout, and give each capsize its time."


def declared_numbers(settings: Settings) -> list[float]:
    numbers = []
    for word in settings.reading.no_capsize or []:
        with suppress(ValueError):
            numbers.append(parse_number(word))
    return numbers


def remedy_for_words(words: set[str], has_blanks: bool) -> str:
    """`no_capsize` is offered only for the one word in the column, and one that says survival."""
    word = min(words)
    if len(words) == 1 and not has_blanks and (word in _NOTHING or _says_survived(word)):
        return f"If it means that she survived, set `no_capsize: ['{word}']` under `reading`."
    return f"{_ONE_WAY} Make a run that failed again."


def _says_survived(word: str) -> bool:
    return stated_outcome(word) == "survived" and "'" not in word


def settle_times(values: Values, declared: Mask, settings: Settings, marker: Marker) -> Mask:
    """Fill in `runs` and `capsizes`, and give the rows in which a placeholder says she survived.

    `declared` are those whose placeholder has been taken out already.
    """
    time, duration, flag = values["capsize_time"], values["duration"], values["capsized"]
    has_survivors = bool(np.isnan(time).any())
    reached = _stopped_at_capsize(values, settings.capsize_angle)
    at_end = (time >= duration / _SLACK) & ~reached
    if "duration" in [word.lower() for word in settings.reading.no_capsize or []]:
        declared = declared | at_end
    declared = declared | ((flag == 0) & ((time <= 0) | at_end))
    time[declared] = np.nan
    marker.error(
        (flag == 0) & (time > 0),
        lambda row: f"capsize_time is {time[row]:g} s, but the row says that she did not capsize.",
        "Correct one of them.",
    )
    _refuse_placeholders(values, reached, has_survivors or bool(declared.any()), settings, marker)
    marker.error(
        marker.sound & (time > duration * _SLACK),
        lambda row: f"capsize_time is {time[row]:g} s but the run lasts {duration[row]:g} s.",
        "Correct one of them, or leave capsize_time empty if she survived.",
    )
    values["capsize_time"] = np.where(time > duration, duration, time)
    if reached.any() and (others := duration[~reached & np.isfinite(duration)]).size:
        values["duration"] = np.where(reached, np.fmax(duration, np.median(others)), duration)
    values["runs"] = np.ones(len(time))
    values["capsizes"] = ((time > 0) | (flag == 1)).astype(float)
    return np.asarray(declared)


def _stopped_at_capsize(values: Values, angle: float) -> Mask:
    """The capsizes of a log whose `duration` is the time reached, and not the time planned."""
    time, duration, roll = values["capsize_time"], values["duration"], values["max_roll"]
    at_end = np.isclose(time, duration, rtol=_SLACK - 1)
    if not at_end.any():
        return at_end
    _, places, counts = np.unique(duration, return_inverse=True, return_counts=True)
    shared = (duration % 60 == 0) & (counts[places] >= max(3, 0.05 * at_end.sum()))
    planned = shared | (duration >= 0.99 * np.nanmax(duration))
    if np.any((time > 0) & (time < duration / _SLACK)):  # other capsizes come before their end
        planned |= counts[places] > 1
    upright = (roll < 0.9 * angle) | (values["capsized"] == 0)
    return np.asarray(
        at_end & ((~planned & ~upright) | (roll >= angle) | (values["capsized"] == 1))
    )


def _refuse_placeholders(
    values: Values, reached: Mask, has_survivors: bool, settings: Settings, marker: Marker
) -> None:
    """`no_capsize` is offered only for the commonest, and only if nothing else marks survival."""
    time, duration = np.where(reached, np.nan, values["capsize_time"]), values["duration"]
    upright = values["max_roll"] < settings.capsize_angle
    overturned = values["max_roll"] >= settings.capsize_angle
    timed = np.count_nonzero(~np.isnan(time))

    def too_common(rows: Mask) -> Mask:
        count = np.count_nonzero(rows)
        enough = count >= 5 or (not has_survivors and (count > 1 or np.any(rows & upright)))
        return rows & bool(enough and count > _TOO_COMMON * timed)

    def remedy(rows: Mask, placeholder: str, rivals: int | np.integer = 0) -> str:
        sole = not has_survivors and rows.sum() > rivals and not np.any(rows & overturned)
        if not (sole or np.all(upright[rows])):
            return _ONE_WAY
        return f"If it means that she survived, set `no_capsize: [{placeholder}]` under `reading`."

    nines = np.isin(time, converted("capsize_time", _NINES, "s", settings))
    beyond = time > duration * _SLACK
    instants, counts = np.unique(time[beyond], return_counts=True)
    suspect = (time <= 0) | (nines & beyond) | too_common(nines)
    suspect |= np.isin(time, instants[counts > 2])
    at_end = too_common(np.isclose(time, duration))
    for value in np.unique(time[suspect])[:5].tolist():
        rows = suspect & (time == value)
        marker.error(
            rows,
            lambda row: f"capsize_time is {time[row]:g}, which looks like a placeholder.",
            remedy(rows, f"{value:g}", np.count_nonzero((suspect | at_end) & ~rows)),
            f"placeholder {value:g}",
        )
    marker.sound &= ~suspect
    marker.error(
        at_end,
        lambda row: (
            f"capsize_time is {time[row]:g} s, the very end of the run, too often for chance."
        ),
        remedy(at_end, "duration", np.count_nonzero(suspect)),
        "at the end",
    )
    # The time of a run's last sample is as likely a placeholder, and so is any if none survived.
    unlikely = (time >= 0.99 * duration) | (not has_survivors and timed == len(time))
    instants, counts = np.unique(time[unlikely], return_counts=True)
    if counts.max(initial=0) > max(2, _TOO_COMMON * timed):
        instant = instants[counts.argmax()]
        marker.warn(
            time == instant,
            lambda row: f"capsize_time is {instant:g} s too often for chance. Each is a capsize.",
            remedy(time == instant, f"{instant:g}"),
            "one instant",
        )
