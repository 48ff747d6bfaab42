from functools import partial

import numpy as np
import pytest
from support.closed_form import SPREAD, Loading, as_released, law, make_atlas, ragged_atlas

from capsize_atlas.atlas.interpolate import LoadingTable, OutsideAtlas, between_loadings, tables
from capsize_atlas.atlas.tabulate import tabulate
from capsize_atlas.core.storage import load_dataset
from capsize_atlas.estimators import best
from capsize_atlas.estimators.interface import Evidence
from capsize_atlas.study import Grid


@pytest.fixture(scope="module")
def loadings():
    return {table.name: table for table in tables(ragged_atlas())}


def exact(polar, hs, tp, gm):
    return law(hs, tp, polar.speeds[:, None], polar.headings, gm)


def test_a_law_linear_in_the_inverse_square_of_hs_is_recovered_between_grid_points(loadings):
    polar = loadings["light"].in_sea(6.4, 14.7)
    for found, factor in zip(polar.rates, (1, 1 / SPREAD, SPREAD), strict=False):
        np.testing.assert_allclose(found, factor * exact(polar, 6.4, 14.7, 0.6), rtol=1e-6)


def test_between_loadings_the_estimate_is_interpolated_and_the_upper_bound_is_the_larger():
    light, deep = tables(make_atlas({"light": Loading(0.6), "deep": Loading(1.0)}))
    polar = between_loadings(light.in_sea(9, 12), deep.in_sea(9, 12), 0.75)
    np.testing.assert_allclose(polar.rates.best, exact(polar, 9, 12, 0.9), rtol=1e-6)
    np.testing.assert_allclose(polar.rates.upper, SPREAD * exact(polar, 9, 12, 0.6), rtol=1e-6)


def test_between_loadings_there_is_a_figure_only_where_both_have_one(loadings):
    polar = between_loadings(loadings["light"].in_sea(9, 12), loadings["deep"].in_sea(9, 12), 0.5)
    assert np.isnan(polar.at([5, 19, 15], [180, 180, 120]).upper).all()
    assert np.isfinite(polar.at([6, 10, 18], [180, 15, 90]).upper).all()


def test_below_the_atlas_only_the_lowest_seas_upper_bound_holds():
    (table,) = tables(make_atlas(grid={"hs": [8, 10]}))
    rates = table.in_sea(3, 12).rates
    np.testing.assert_array_equal(rates.upper, table.in_sea(8, 12).rates.upper)
    assert np.isnan(rates.best).all()
    assert (rates.lower == 0).all()


@pytest.mark.parametrize(("hs", "tp"), [(10.01, 12), (9, 6.99), (9, 16.01)])
def test_above_or_beside_a_loadings_own_seas_there_is_no_figure(loadings, hs, tp):
    with pytest.raises(OutsideAtlas):
        loadings["deep"].in_sea(hs, tp)


def test_only_a_simulated_condition_is_called_counted():
    (table,) = tables(make_atlas({"a": Loading(seaways=((8, 11), (8, 12), (12, 13)))}))
    assert table.in_sea(8, 11).at([5, 6, 5, 21], [30, 30, 31, 30]).evidence.tolist() == [
        Evidence.COUNTED,
        Evidence.INTERPOLATED,
        Evidence.INTERPOLATED,
        Evidence.NONE,
    ]
    assert table.in_sea(8, 11.5).at(5, 30).evidence == Evidence.INTERPOLATED
    assert table.in_sea(7.9, 11).at(5, 30).evidence == Evidence.EXTRAPOLATED


GRIDS = {
    "default": Grid(),
    "coarse": Grid(hs=list(range(4, 15)), tp=[9, 11, 13, 15]),
    "uneven": Grid(hs=[1.5, 2.5, 3.5, 6.2, 9], tp=[6.5, 7.5, 8.5, 10.3, 12]),
}


def shares_of_the_models_bound(study, ship, loading, grid):
    """The least in 200 random seas: with the bound stored between the seas, and without it."""
    model, counts = (
        load_dataset(study / f"results/work/{kind}/{ship}/{loading}/{kind}.nc")
        for kind in ("model", "counts")
    )
    rates = tabulate(partial(best.predict, model), {}, counts, GRIDS[grid], 0.00776)
    rates = rates.assign(loading_name=loading, gm=1, roll_period=10)
    random = np.random.default_rng(7)
    hs, tp = random.uniform(0.5, rates.hs[-1], 200), random.uniform(*rates.tp[[0, -1]], 200)
    models = best.predict(model, hs, tp).rate_upper.values
    return [
        np.min([table.in_sea(*sea).rates.upper for sea in zip(hs, tp, strict=True)] / models)
        for table in map(LoadingTable.of, (rates, rates.drop_vars("rate_upper_fine")))
    ]


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("loading", ["deep", "light"])
def test_upper_bound_is_never_under_the_models_own(built_small_study, loading, grid):
    assert min(shares_of_the_models_bound(built_small_study, "cutter", loading, grid)) >= 1 - 1e-9


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("ship", ["cutter", "patrol", "sloop"])
def test_nor_is_it_for_the_benchmark_ships(built_shared_study, ship, grid):
    assert min(shares_of_the_models_bound(built_shared_study, ship, "departure", grid)) >= 1 - 1e-9


def test_a_resonance_between_two_periods_is_in_the_bound_or_leaves_none():
    loading = Loading(rate=lambda hs, tp, speed, heading: 1e-6 + np.exp(-4 * (tp - 12) ** 2))
    atlas = make_atlas({"deep": loading}, {"hs": [6, 8], "tp": [10, 14]})
    (table,), (older,) = tables(atlas), tables(as_released(atlas))
    np.testing.assert_allclose(table.in_sea(7, 12).rates.upper, SPREAD, rtol=1e-5)
    assert np.isnan(older.in_sea(7, 12).rates.upper).all()
    np.testing.assert_array_equal(older.in_sea(8, 14).rates.upper, table.in_sea(8, 14).rates.upper)
