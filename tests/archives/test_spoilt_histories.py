"""A valid archive of histories, changed at random, never flatters her in silence."""

import numpy as np
import pytest
from support.histories import (
    ROLL,
    TIME,
    commented,
    found,
    name,
    netcdf,
    rolling,
    text,
    with_roll,
)

from capsize_atlas.core.problems import InputError

pytestmark = pytest.mark.slow


def changes(frame, random):
    """One history, spoilt in each way."""
    time, roll = frame[TIME], frame[ROLL]
    start = random.uniform(20, 200)
    late, peaks = time > start, roll.abs() > random.uniform(0.5, 0.8) * min(roll.abs().max(), 60)
    limit = roll.abs()[peaks].min()
    return [
        text(with_roll(frame, 0)),
        text(with_roll(frame, roll.mask(late, 0))),
        text(with_roll(frame, roll.mask(late).ffill())),
        text(with_roll(frame, roll.mask(late))),
        text(with_roll(frame, roll.clip(-limit, limit))),
        text(with_roll(frame, np.radians(roll).round(4))),
        text(frame[~late]),
        text(frame[~time.between(start, start + 90)]),
        text(frame[:: random.integers(5, 12)]),
        text(frame.assign(**{TIME: time * random.choice([2, 4, 10, 60])})),
        text(with_roll(frame, roll / 2).assign(roll_unfiltered=roll)),
        text(with_roll(frame, roll / 2).assign(capsized=(roll.abs() >= 60).cummax())),
        commented(frame, peaks),
        netcdf(frame, (), {"units": "deg", "valid_max": np.float32(limit)}),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_no_change_gives_more_exposure_or_fewer_capsizes_in_silence(tmp_path, seed):
    random = np.random.default_rng(seed)
    sizes = [random.uniform(65, 85), *random.uniform(15, 50, 3)]
    frames = [rolling(10 * seed + run, size) for run, size in enumerate(sizes)]
    heading, speed = random.choice([30, 60, 90, 135]), random.choice([0, 10, 15])
    names = [name(run, heading, speed) for run in range(5)]
    files = dict(zip(names, map(text, frames), strict=False))
    settings = {"roll_period": [12, None][seed % 2], "duration": [300, None, None][seed % 3]}
    seconds, capsizes, doubts = found(tmp_path / "valid", files, **settings)
    assert (capsizes, doubts) == (1, set())
    run = [0, 0, 1][seed % 3]
    changed = [{names[run]: content} for content in changes(frames[run], random)]
    changed += [{names[4]: copy} for copy in (netcdf(frames[1]), text(frames[2].round(1), sep="|"))]
    for number, change in enumerate(changed):
        try:
            now = found(tmp_path / str(number), files | change, **settings)
        except InputError:
            continue
        assert now[2] or (now[0] <= seconds and now[1] >= capsizes), number
