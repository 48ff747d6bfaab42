import numpy as np
import pandas as pd
import pytest
from support.buoys import record
from support.rate_laws import constant, model

from capsize_atlas.risk.annual import Operation, annual_probability, annual_risk, hourly_probability
from capsize_atlas.risk.climate import Climate, climate_of_record
from capsize_atlas.risk.following import Foresight, guided
from capsize_atlas.risk.published_climates import built_in
from capsize_atlas.risk.rates import Rates
from capsize_atlas.study.guidance import Handling
from capsize_atlas.study.risk import Profile

HOURS = 0.3 * 8766
TWO_SEAS = Climate("", "", pd.DataFrame({"hs": [2.0, 9.0], "tp": 11.0, "share": [0.9, 0.1]}))
ATLANTIC = built_in("iacs-rec34-rev2")


def year(predict, climate=TWO_SEAS, way="no-action", limits=(), routing_hs=None, **profile):
    seas = climate.with_calms()
    operation = Operation(Profile(**profile), Handling(speeds=limits), 1e-6, routing_hs)
    return annual_risk(climate, Rates.in_seas(predict, seas.hs, seas.tp), operation, way, 7e-4)


def hourly(risk):
    return hourly_probability(risk.bounds[0], 0.3)


def stormy(hs, tp, speed, heading):
    """In the high sea she passes at 5 kn in head seas, and more easily at 15 kn in head seas."""
    return np.where(hs < 5, 1e-12, np.where(heading < 180, 1e-5, np.where(speed < 10, 1e-7, 1e-9)))


def test_annual_1e_4_at_30_percent_is_4e_8_per_hour():
    assert hourly_probability(1e-4, 0.3) == pytest.approx(4e-8, rel=0.05)
    assert annual_probability(1e-4 / HOURS, 0.3) == pytest.approx(1e-4, rel=1e-4)


@pytest.mark.parametrize("name", ["iacs-rec34-rev1", "iacs-rec34-rev2", "halten"])
def test_a_constant_rate_gives_one_minus_exp_in_any_climate(name):
    risk = year(constant(1e-4, spread=2), built_in(name))
    np.testing.assert_allclose(risk.bounds, 1 - np.exp(-np.array([1e-4, 5e-5, 2e-4]) * HOURS))
    assert risk.unknown_time == 0


def test_eq_4_sums_to_one_and_finds_the_most_likely_seaway():
    risk = year(model(lambda hs, tp, *_: 1e-3 * np.exp(-200 / hs**2)), ATLANTIC)
    assert [risk.seaways["risk"].sum(), risk.risk_by_sailing_condition.sum()] == pytest.approx(
        [1, 1]
    )
    weight = ATLANTIC.seas["share"] * np.exp(-200 / ATLANTIC.seas["hs"] ** 2)
    assert risk.most_likely_seaway()["hs"] == ATLANTIC.seas["hs"][weight.idxmax()]
    assert risk.extrapolated_risk == pytest.approx(
        weight[ATLANTIC.seas["hs"] > 8].sum() / weight.sum(), rel=1e-3
    )


def test_verdicts_rest_on_the_bounds_and_untested_rates_are_marked():
    judged = [year(constant(rate, spread=3)).judge(1e-4, 7e-4) for rate in (1e-9, 4e-8, 1e-5, 1e-2)]
    assert judged == [("pass", True), ("undetermined", False), ("fail", True), ("fail", False)]


def test_by_default_every_direction_is_equally_likely():
    np.testing.assert_allclose(
        year(constant(1e-9)).time_by_sailing_condition, [[1 / 24, *[1 / 12] * 5, 1 / 24]] * 2
    )


def test_a_profile_is_interpolated_between_the_simulated_sailing_conditions():
    risk = year(constant(1e-9), speeds={7.5: 2}, headings={"head": 5})
    np.testing.assert_allclose(
        risk.time_by_sailing_condition, np.outer([0.75, 0.25], [0, 0, 0, 0, 0, 0.375, 0.625])
    )


def test_the_guidance_keeps_to_a_speed_that_she_can_make():
    assert hourly(year(model(stormy))) == pytest.approx(0.1 * 11 / 12 * 1e-5, rel=0.01)
    assert hourly(year(model(stormy), way="guidance")) == pytest.approx(0.1 * 1.009e-9, rel=1e-3)
    slow = year(model(stormy), way="guidance", limits=[{"from_hs": 6, "fastest": 10}])
    assert hourly(slow) == pytest.approx(0.1 * 1.01e-7 / 2, rel=1e-3)  # halfway from 5 to 15 kn


@pytest.mark.parametrize(("foresees", "heading"), [(False, 100), (True, 150)])
def test_the_guidance_steers_10_degrees_inside_what_passes_and_prefers_the_margin(
    foresees, heading
):
    def rate(hs, tp, speed, met):
        return np.where(met < np.where(hs > 9.5, 150, 90), 1e-2, 1e-9)

    predict, seas = model(rate), pd.DataFrame({"hs": [9.0], "tp": 11.0, "share": 1.0})
    rates, astern = Rates.in_seas(predict, seas.hs, seas.tp), np.zeros((1, 2, 7))
    astern[0, 0, 0] = 1
    foresight = Foresight.of(predict, seas.hs, seas.tp, None) if foresees else None
    (time,) = guided(astern, rates, seas.hs.to_numpy(), Handling(), 1e-6, foresight)
    assert time[0].sum() == pytest.approx(1)
    assert time[0] @ rates.headings == pytest.approx(heading)


def test_where_nothing_passes_the_guidance_takes_the_least_dangerous_sailing_condition():
    risk = year(model(lambda *sea: 1e4 * stormy(*sea)), way="guidance")
    assert hourly(risk) == pytest.approx(0.1 * 1e-5 + 0.9 * 1e-8, rel=1e-3)


def test_routing_spends_the_hours_of_avoided_seas_in_the_others():
    risk = year(model(stormy), way="routing")
    assert (hourly(risk), risk.avoided_time) == pytest.approx((1e-12, 0.1), rel=1e-6, abs=0)
    assert year(model(stormy), way="routing", routing_hs=9).avoided_time == 0


def test_a_routing_limit_that_leaves_no_sea_is_no_pass():
    risk = year(constant(1.0), way="routing")
    assert np.isnan(risk.bounds[0])
    assert risk.judge(1e-4, 7e-4)[0] == "undetermined"


def test_an_unknown_sea_is_a_capsize_in_the_upper_bound_alone():
    risk = year(model(lambda hs, *_: np.where(hs > 5, np.nan, 1e-10)))
    assert risk.bounds == pytest.approx([0.9e-10 * HOURS, 0.9e-10 * HOURS, 1], rel=1e-4)
    assert (risk.unknown_time, risk.unknown_risk) == pytest.approx((0.1, 1))


@pytest.mark.parametrize("way", ["no-action", "guidance", "routing"])
def test_headings_never_simulated_forbid_a_pass(way):
    risk = year(constant(1e-12, headings=[90.0, 180.0]), way=way)
    assert risk.unknown_time >= 0.5
    assert risk.judge(1e-4, 7e-4)[0] == "undetermined"


@pytest.mark.parametrize(
    ("name", "file", "ratio"),
    [
        ("iacs-rec34-rev1", "iacs-rec34-rev1", 1.408),
        ("iacs-rec34-rev2", "iacs-rec34-rev2", 1.167),
        ("halten", "dahle-table1-halten", 1.408),
    ],
)
def test_built_in_climates_are_the_published_tables(shared, name, file, ratio):
    cells = pd.read_csv(shared / f"reference/{file}.csv", index_col=0).stack()
    cells, seas = cells[cells > 0], built_in(name).seas
    np.testing.assert_allclose(seas["share"], cells / (1 if name == "halten" else 1e5), rtol=1e-6)
    np.testing.assert_allclose(
        seas["tp"], ratio * cells.index.get_level_values(1).astype(float), rtol=1e-3
    )


def share_above(climate, hs):
    return climate.seas["share"][climate.seas["hs"] > hs].sum()


def test_a_climate_is_weighted_by_time_and_by_season_not_by_records():
    whole_year = record(np.full(366 * 8, 2.0), hours=np.arange(366 * 8) * 3)
    whole_year.loc[whole_year["time"].dt.month == 1, "hs"] = 6
    januaries = [record([6] * 4000, np.arange(4000) / 6, f"{each}-01-01") for each in (2022, 2023)]
    climate = climate_of_record(pd.concat([whole_year, *januaries], ignore_index=True), "", "")
    assert share_above(climate, 4) == pytest.approx(31 / 365.25)
    assert climate.unknown_share == 0


def test_a_missing_month_takes_its_season_and_a_missing_season_is_unknown():
    months = [record([hs] * 400, start=f"2020-{month}") for month, hs in [(1, 6), (4, 2), (7, 2)]]
    climate = climate_of_record(pd.concat(months, ignore_index=True), "", "")
    assert share_above(climate, 4) == pytest.approx(90.25 / 365.25)
    assert climate.unknown_share == pytest.approx(91 / 365.25)
    assert year(constant(1e-12), climate).judge(1e-4, 7e-4)[0] == "undetermined"


def test_a_high_sea_with_no_period_stays_in_the_climate():
    rows = record([*[2] * 200, *[9] * 200], tp=[*[8] * 200, *[np.nan] * 200])
    climate = climate_of_record(rows, "", "")
    assert share_above(climate, 8) == pytest.approx(0.5 * 90.25 / 365.25)
