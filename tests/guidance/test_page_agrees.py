"""The page, the command and the atlas give one answer."""

# ruff: noqa: F811  (pytest passes the imported fixture by its name)

import json

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from support.browser import address_of, chromium, visiting  # noqa: F401
from support.closed_form import as_released, ragged_atlas, wary_atlas
from support.guidance_page import PAGE, answers, site_of
from typer.testing import CliRunner

from capsize_atlas.atlas.file import open_atlas
from capsize_atlas.atlas.interpolate import OutsideAtlas
from capsize_atlas.cli import app
from capsize_atlas.guidance.answer import guide

TOLERANCE = 1e-6


def random_questions(atlas, count, seed, overshoot=0.0):
    """A third of the values are on the grid. `overshoot` is how far they may be outside it."""
    random = np.random.default_rng(seed)

    def along(axis):
        low, high = np.min(axis), np.max(axis)
        reach = overshoot * (high - low)
        between = round(random.uniform(max(low - reach, 0.1), high + reach), 2)
        return float(random.choice(axis) if random.random() < 1 / 3 else between)

    for _ in range(count):
        question = {
            "hs": along(atlas.hs.values),
            "tp": along(atlas.tp.values),
            "hours": float(random.choice([0.5, 1, 12, 48])),
            "criterion": str(random.choice(["12-hour", "12-hour", "hourly", "mctaggart-hourly"])),
        }
        if random.random() < 0.3:
            question["gm"] = along(atlas.gm.values)
        else:
            question["loading"] = str(random.choice(atlas.loading_name.values))
        if overshoot and random.random() < 0.3:
            question["tz"] = round(question.pop("tp") / 1.408, 1)
        if random.random() < 0.8:
            waves_from, course = random.integers(0, 361, 2).tolist()
            question |= {"waves_from": waves_from, "course": course}
            question["speed"] = along(atlas.speed.values)
            for _ in range(random.choice([0, 0, 0, 1, 2, 3])):
                height = round(question["hs"] * random.choice([0, 0.1, 0.3, 0.6]), 2)
                period = along(atlas.tp.values) if height > question["hs"] / 5 else 25.0
                source = round(random.uniform(0, 360), random.integers(2))
                question.setdefault("swells", []).append((height, period, source))
            if random.random() < 0.15:
                del question["course"], question["speed"]
        yield question


def assert_same(on_page, expected, where):
    """Key for key, and item for item."""
    if isinstance(expected, dict):
        assert isinstance(on_page, dict), where
        assert on_page.keys() == expected.keys(), where
        for key, value in expected.items():
            assert_same(on_page[key], value, f"{where}, {key}")
    elif isinstance(expected, list):
        assert isinstance(on_page, list), where
        assert len(on_page) == len(expected), where
        for one, other in zip(on_page, expected, strict=True):
            assert_same(one, other, where)
    elif isinstance(expected, float) and on_page is not None:
        assert abs(on_page - expected) <= TOLERANCE * abs(expected), (where, on_page, expected)
    else:
        assert on_page == expected, where
        assert isinstance(on_page, bool) == isinstance(expected, bool), where


@pytest.mark.parametrize(
    "spoil",
    [
        lambda answer: {},
        lambda answer: None,
        lambda answer: answer | {"cells": []},
        lambda answer: answer | {"advice": {}},
        lambda answer: answer | {"extra": None},
        lambda answer: {key: value for key, value in answer.items() if key != "present"},
        lambda answer: answer | {"cells": [{} for _ in answer["cells"]]},
        lambda answer: answer | {"tp": answer["tp"] * (1 + 2 * TOLERANCE)},
    ],
)
def test_the_comparison_refuses_an_answer_that_is_empty_or_differs_in_any_key(spoil, one_answer):
    assert_same(one_answer, one_answer, "")
    with pytest.raises(AssertionError):
        assert_same(spoil(one_answer), one_answer, "")


@pytest.fixture(scope="module")
def one_answer():
    return guide(ragged_atlas(), loading="light", hs=8, tp=11)


def from_the_atlas(atlas, question):
    """Probability and upper bound by (speed, heading), interpolated by SciPy."""

    def log_rate(name, loading):
        table = np.log(atlas[name].isel(loading=loading).values.astype(float))
        hs, tp = (atlas[axis].values for axis in atlas[name].dims[1:3])
        grid = -(hs**-2), tp
        return RegularGridInterpolator(grid, table)((-(question["hs"] ** -2), question["tp"]))

    deep, light = atlas.gm.values
    gm = question.get("gm") or {"deep": deep, "light": light}[question["loading"]]
    weights = {0: (gm - light) / (deep - light), 1: (deep - gm) / (deep - light)}
    rate = sum(weight * log_rate("rate", loading) for loading, weight in weights.items())
    bounds = "rate_upper", "rate_upper_fine"
    used = [each for each in weights if weights[each]]
    upper = np.max([log_rate(name, each) for name in bounds for each in used], axis=0)
    return -np.expm1(-question["hours"] * np.exp([rate.ravel(), upper.ravel()]))


@pytest.mark.parametrize(("scheme", "seed"), [("file", 1), ("http", 2)])
def test_page_command_and_atlas_agree_on_random_queries(
    chromium, built_small_study, monkeypatch, scheme, seed
):
    path = built_small_study / "results/atlas/cutter.nc"
    atlas = open_atlas(path)
    monkeypatch.setattr("capsize_atlas.atlas.file.open_atlas", lambda _: atlas)  # read it once
    questions = list(random_questions(atlas, 100, seed))
    site = built_small_study / "results/site"
    with address_of(site, scheme) as address, visiting(chromium, address) as visit:
        shown = list(map(json.loads, answers(visit.open(PAGE), questions)))
    assert visit.faults == []
    for question, (on_page, paragraphs) in zip(questions, shown, strict=True):
        swells = question.pop("swells", [])
        options = [f"--{name.replace('_', '-')}={value}" for name, value in question.items()]
        options += [f"--swell={','.join(map(str, swell))}" for swell in swells]
        printed = CliRunner().invoke(app, ["guide", str(path), "--json", *options]).stdout
        answer = json.loads(printed)
        if "outside" in answer:  # with its swells, the sea is too high
            assert (on_page, paragraphs[0], bool(swells)) == (None, answer["outside"], True)
            continue
        assert_same(on_page, answer, (question, swells))
        assert paragraphs == answer["summary"] + answer["notes"]
        if swells:
            continue
        found = [[cell[key] for cell in answer["cells"]] for key in ("probability", "upper")]
        np.testing.assert_allclose(found, from_the_atlas(atlas, question), rtol=TOLERANCE)


@pytest.mark.parametrize(
    ("make", "count", "least_outside", "flags"),
    [
        (ragged_atlas, 100, 11, {"between-loadings", "crossing-seas", "swell-period"}),
        (wary_atlas, 60, 6, {"steep-beam", "coarse-courses", "coarse-seas", "missing-headings"}),
        (lambda: as_released(wary_atlas()), 20, 1, {"older-atlas"}),
    ],
    ids=["ragged", "wary", "older"],
)
def test_they_agree_on_odd_atlases_and_on_what_is_outside(
    chromium, tmp_path, make, count, least_outside, flags
):
    atlas = make()
    questions = list(random_questions(atlas, count, 3, overshoot=0.08))
    with (
        address_of(site_of(atlas, tmp_path), "file") as address,
        visiting(chromium, address) as visit,
    ):
        shown = list(map(json.loads, answers(visit.open(PAGE), questions)))
    assert visit.faults == []
    for question, (on_page, paragraphs) in zip(questions, shown, strict=True):
        if on_page is None:
            with pytest.raises(OutsideAtlas) as outside:
                guide(atlas, **question)
            assert paragraphs[0] == str(outside.value)
        else:
            assert_same(on_page, guide(atlas, **question), question)
    assert least_outside <= sum(on_page is None for on_page, _ in shown) < count / 2
    assert flags <= {flag for on_page, _ in shown if on_page for flag in on_page["flags"]}
