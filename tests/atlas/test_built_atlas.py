import hashlib
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from support import small_study
from support.closed_form import ragged_atlas
from support.command import run

from capsize_atlas.atlas.assemble import identity
from capsize_atlas.atlas.file import open_atlas, save_atlas
from capsize_atlas.atlas.interpolate import OutsideAtlas
from capsize_atlas.core.names import slug
from capsize_atlas.guidance.answer import guide

CELL = ("loading", "hs", "tp", "speed", "heading")
CONTRACT = {
    CELL: "rate rate_lower rate_upper method rate_crtf rate_slope_crtf rate_critical_region "
    "rate_regression",
    (*CELL, "exposure"): "probability probability_upper",
    ("loading", "seaway", "speed", "heading"): "runs capsizes hours counted_rate "
    "counted_rate_lower counted_rate_upper encounter_period",
    ("seaway",): "seaway_hs seaway_tp",
    ("loading",): "loading_name",
}
OTHER = f"results/atlas/{slug(small_study.SHIP)}.nc"


@pytest.fixture(scope="module")
def atlas(built_small_study):
    return open_atlas(built_small_study / "results/atlas/cutter.nc")


@pytest.fixture(scope="module")
def variant(tmp_path_factory):
    """One ship alone, with 0 as head seas, a roll angle, and steep waves for a second loading."""
    folder = small_study.write_study(tmp_path_factory.mktemp("variant"))
    runs = pd.read_csv(folder / "archives/other-1.csv")
    runs.assign(heading=180 - runs.heading).to_csv(folder / "archives/other-1.csv", index=False)
    config = small_study.config() | {"zero_heading": "head", "buoys": {}}
    del config["ships"]["cutter"]
    config["ships"][small_study.SHIP]["loadings"]["no runs"] = {
        "steep_waves": {"critical_height": 4}
    }
    config |= {"model": {"roll_angle": 30}, "provenance": {"simulator": "Closed form"}}
    small_study.write_config(folder, config)
    result = run("build", folder, "--target", "atlas", "--cores", 1)
    assert result.returncode == 0, result.stderr
    return folder / OTHER


def test_variables_have_the_contracts_names_and_dimensions(atlas):
    for dimensions, names in CONTRACT.items():
        assert {atlas[name].dims for name in names.split()} == {dimensions}
    assert atlas.loading_name.values.tolist() == ["deep", "light"]
    assert atlas.method.flag_meanings == "none counted interpolated extrapolated"


def test_counts_are_those_of_the_archive(atlas, built_small_study):
    runs = pd.read_csv(built_small_study / "archives/light-1.csv")
    expected = runs.groupby(["hs", "tp", "speed", "heading"]).capsize_time.count()
    stored = atlas.capsizes.isel(loading=1).to_dataframe()
    found = stored.groupby(["seaway_hs", "seaway_tp", "speed", "heading"]).capsizes.sum()
    assert found.to_dict() == expected.to_dict()


def test_bounds_enclose_a_rate_that_is_never_zero(atlas):
    assert (atlas.rate > 0).all()
    assert ((atlas.rate_lower <= atlas.rate) & (atlas.rate <= atlas.rate_upper)).all()
    exact = -np.expm1(-atlas.rate_upper.astype(float) * atlas.exposure)
    assert (atlas.probability_upper >= exact).all()
    np.testing.assert_allclose(atlas.probability_upper, exact, rtol=1e-6)


def test_seas_beyond_buckleys_envelope_are_flagged(atlas):
    # The envelope is at 6.2 m for 9 s, 9.2 m for 11 s and 12.9 m for 13 s.
    assert atlas.too_steep.values.tolist() == [[0, 0, 0], [0, 0, 0], [1, 0, 0], [1, 1, 0]]


def test_attributes_hold_the_settings_and_the_digests_of_this_ships_inputs(
    atlas, built_small_study
):
    assert json.loads(atlas.attrs["inputs"]) == {
        name: hashlib.sha256((built_small_study / name).read_bytes()).hexdigest()
        for name in ("archives/deep-1.csv", "archives/light-1.csv")
    }
    settings = json.loads(atlas.attrs["settings"])
    assert settings["ship"]["loadings"]["light"]["capsize_angle"] == small_study.CAPSIZE_ANGLE
    assert settings["spectrum"]["shape"] == "bretschneider"


def test_identity_is_a_digest_of_the_values(atlas):
    assert identity(atlas) == atlas.attrs["identity"]
    assert identity(atlas.assign(rate=atlas.rate * 2)) != atlas.attrs["identity"]


def test_an_archive_with_zero_as_head_seas_gives_the_same_atlas(variant, built_small_study):
    plain, turned = open_atlas(built_small_study / OTHER), open_atlas(variant).isel(loading=[0])
    xr.testing.assert_equal(turned[list(plain.data_vars)], plain)


def test_roll_rates_steep_waves_and_provenance_reach_the_atlas(variant):
    atlas = open_atlas(variant)
    with_runs, without = atlas.isel(loading=0), atlas.isel(loading=1)
    assert atlas.roll_angle == 30
    assert (with_runs.roll_rate >= with_runs.rate).all()
    assert np.isnan(with_runs.steep_wave_index)
    assert without.steep_wave_index > 0
    assert without.rate_upper.isnull().all()
    assert "under 45 m" in json.loads(atlas.attrs["warnings"])["no runs"][0]
    with pytest.raises(OutsideAtlas, match="no simulated runs"):
        guide(atlas, loading="no runs", hs=6, tp=11)
    assert json.loads(atlas.attrs["provenance"])["no runs"] == {"simulator": "Closed form"}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_compliance_checker_finds_nothing_to_mend(variant, tmp_path):
    save_atlas(ragged_atlas(), tmp_path / "ragged.nc")
    CheckSuite.load_all_available_checkers()
    for path in (variant, tmp_path / "ragged.nc"):
        report = tmp_path / "report.txt"
        passed, crashed = ComplianceChecker.run_checker(
            str(path), ["cf:1.11"], 0, "strict", output_filename=str(report)
        )
        assert passed, report.read_text()
        assert not crashed
