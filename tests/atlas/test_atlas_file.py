import netCDF4
import numpy as np
import pytest
import xarray as xr
from support.closed_form import ragged_atlas
from typer.testing import CliRunner

from capsize_atlas.atlas.file import FORMAT_VERSION, open_atlas, save_atlas
from capsize_atlas.cli import app
from capsize_atlas.core.problems import InputError
from capsize_atlas.guidance.answer import guide

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def atlas():
    return ragged_atlas()


def refusal(path):
    with pytest.raises(InputError) as raised:
        open_atlas(path)
    assert str(raised.value).startswith(str(path))
    return str(raised.value)


def test_a_loading_has_no_value_and_no_runs_where_only_other_loadings_were_simulated(atlas):
    deep = atlas.isel(loading=1)
    assert atlas.hs.values.tolist() == list(range(1, 13))
    for elsewhere in (deep.sel(hs=11), deep.sel(speed=5), deep.sel(heading=15)):
        assert elsewhere.rate_upper.isnull().all()
        assert elsewhere.probability.isnull().all()
        assert (elsewhere.method == 0).all()
    assert deep.runs.sum(["speed", "heading"]).values.tolist() == [0, 21, 0, 0]
    assert (deep.seaway_hs[1], deep.seaway_tp[1]) == (10.5, 12)
    assert deep.hours.sum(skipna=False) == 10.5


def test_an_atlas_comes_back_as_it_was_saved_and_in_the_same_bytes(atlas, tmp_path):
    save_atlas(atlas, tmp_path / "one.nc")
    save_atlas(ragged_atlas(), tmp_path / "Ægir 海.nc")
    assert (tmp_path / "one.nc").read_bytes() == (tmp_path / "Ægir 海.nc").read_bytes()
    xr.testing.assert_identical(open_atlas(tmp_path / "Ægir 海.nc"), atlas)


def test_a_newer_format_is_refused_by_its_number(atlas, tmp_path):
    save_atlas(atlas.assign_attrs(format_version=FORMAT_VERSION + 1), tmp_path / "new.nc")
    assert f"format version {FORMAT_VERSION + 1}, which is newer" in refusal(tmp_path / "new.nc")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda atlas: xr.Dataset({"hs": ("time", [1.0])}), "not a capsize atlas"),
        (lambda atlas: atlas.drop_vars("rate_upper"), "see rate_upper"),
        (lambda atlas: atlas.isel(heading=slice(None, None, -1)), "see heading"),
        (lambda atlas: atlas.transpose("heading", ...), "rearranged"),
        (lambda atlas: atlas.assign_attrs(criteria="{"), "attributes are incomplete or damaged"),
    ],
)
def test_other_netcdf_files_are_refused(atlas, spoil, cause, tmp_path):
    spoil(atlas).to_netcdf(tmp_path / "other.nc")
    assert cause in refusal(tmp_path / "other.nc")


def test_what_is_not_netcdf_is_refused(atlas, tmp_path):
    save_atlas(atlas, tmp_path / "whole.nc")
    for content in (b"", b"hs,tp\n", (tmp_path / "whole.nc").read_bytes()[:50_000]):
        (tmp_path / "bad.nc").write_bytes(content)
        assert "not a NetCDF file, or it is damaged" in refusal(tmp_path / "bad.nc")
    assert "no such file" in refusal(tmp_path / "absent.nc")
    assert "a folder" in refusal(tmp_path)


def test_a_damaged_value_is_refused_and_not_read_as_another_number(atlas, tmp_path):
    noise = np.random.default_rng(0).random((*atlas.rate.shape, 50), np.float32)
    bulk = (*atlas.rate.dims, "draw"), noise  # nine tenths of the file
    save_atlas(atlas.assign(bulk=bulk), tmp_path / "a.nc")
    content = bytearray((tmp_path / "a.nc").read_bytes())
    content[len(content) // 2] ^= 1
    (tmp_path / "a.nc").write_bytes(content)
    assert "damaged" in refusal(tmp_path / "a.nc")


@pytest.mark.parametrize(
    "edit",
    [
        lambda atlas: atlas.assign(rate_upper=atlas.rate_upper / 1000),
        lambda atlas: atlas.assign(gm=atlas.gm + 0.1),
        lambda atlas: atlas.assign_coords(hs=atlas.hs + 1),
        lambda atlas: atlas.assign_coords(loading_name=("loading", ["deep", "light", "iced"])),
        lambda atlas: atlas.assign_attrs(criteria=atlas.criteria.replace("0.01", "0.5")),
        lambda atlas: atlas.drop_vars("rate_upper_fine"),
        lambda atlas: atlas.drop_sel(tp=11),
    ],
)
def test_an_edited_atlas_is_refused_on_disk_and_in_memory(atlas, edit, tmp_path):
    edit(atlas).to_netcdf(tmp_path / "edited.nc")
    assert "edited after it was built" in refusal(tmp_path / "edited.nc")
    for given in (edit(atlas), tmp_path / "edited.nc"):
        with pytest.raises(InputError, match="edited after it was built"):
            guide(given, loading="light", hs=8, tp=12)


def test_one_value_changed_in_place_is_refused_by_guide_and_diff(atlas, tmp_path):
    old, new = tmp_path / "old.nc", tmp_path / "new.nc"
    for path in (old, new):
        save_atlas(atlas, path)
    with netCDF4.Dataset(new, "r+") as raw:
        raw["rate_upper"][0, 8, 3, 2, 3] = 1e-9
    for command in (["diff", old, new], ["guide", new, "--hs=9", "--tp=10", "--loading=light"]):
        with pytest.raises(InputError, match="edited"):
            CliRunner().invoke(app, list(map(str, command)), catch_exceptions=False)
    opened = open_atlas(old)
    guide(opened, loading="light", hs=9, tp=10)
    opened.rate_upper[0, 8, 3, 2, 3] = 1e-9
    with pytest.raises(InputError, match="edited"):
        guide(opened, loading="light", hs=9, tp=10)


def test_an_atlas_saved_again_by_xarray_is_the_same_atlas(atlas, tmp_path):
    save_atlas(atlas, tmp_path / "one.nc")
    with xr.open_dataset(tmp_path / "one.nc") as lazy:
        lazy.to_netcdf(tmp_path / "again.nc")
        lazy.drop_encoding().to_netcdf(tmp_path / "classic.nc", format="NETCDF3_64BIT")
        assert guide(lazy, loading="light", hs=8, tp=12)["identity"] == atlas.identity
    for name in ("again.nc", "classic.nc"):
        assert open_atlas(tmp_path / name).identity == atlas.identity
