import numpy as np
import pandas as pd
import pytest
from support.closed_form import Loading, make_atlas

from capsize_atlas.guidance.answer import guide
from capsize_atlas.risk import criteria
from capsize_atlas.risk.rates import Rates
from capsize_atlas.stages.risk import grid_rates
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import STANDARD_CRITERIA


@pytest.mark.parametrize(
    ("name", "marks"),
    [  # the limits are 8.4e-4 and 1e-4 per hour, either side of the lowest tested, 7e-4
        ("12-hour", {("pass", False), ("undetermined", False), ("fail", False)}),
        ("hourly", {("pass", True), ("undetermined", False), ("fail", True), ("fail", False)}),
    ],
)
def test_guide_and_the_criteria_mark_the_same_cells(name, marks):
    atlas = make_atlas({"deep": Loading()}, {"hs": [7, 9], "tp": [10, 12]})
    seas, rates = grid_rates(atlas.isel(loading=0))
    # Each cell as a sea of its own, the same on every heading, so that it is its own worst.
    headings = rates.headings
    bounds = np.repeat(rates.bounds.reshape(3, -1, 1, 1), len(headings), axis=3)
    alone = Rates(rates.speeds[:1], headings, bounds, np.ones(bounds.shape[1:], np.int8))
    numbered = pd.DataFrame({"hs": np.arange(bounds.shape[1]), "tp": 10.0})
    extremes = criteria.extreme_sailing_conditions(numbered, alone, Handling())
    rows = criteria.judge(extremes, name, STANDARD_CRITERIA[name], 7e-4)
    rows = rows[rows["scope"] == "every-course"]

    guided = [
        (cell["verdict"], cell["untested"])
        for hs, tp in seas.to_numpy()
        for cell in guide(atlas, hs=hs, tp=tp, criterion=name)["cells"]
    ]
    assert guided == list(zip(rows["verdict"], rows["untested"], strict=True))
    assert set(guided) == marks
