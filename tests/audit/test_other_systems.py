"""What differs on Windows and macOS. Windows's rules for paths are Python's own `ntpath`."""

import hashlib
import json
import ntpath
import subprocess
import zipfile
from importlib.metadata import requires
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import netCDF4
import numpy as np
import pytest
import xarray as xr
from packaging.requirements import Requirement
from support.needs import require

from capsize_atlas import open_atlas
from capsize_atlas.atlas.file import save_atlas
from capsize_atlas.audit.holdings import StudyFolder, open_holdings
from capsize_atlas.audit.manifest import parse_manifest
from capsize_atlas.audit.packing import write_release
from capsize_atlas.audit.verification import verify_files
from capsize_atlas.core import drives, resources
from capsize_atlas.core.digests import library_versions
from capsize_atlas.core.problems import InputError
from capsize_atlas.readers import sources
from capsize_atlas.readers.sources import Sources
from capsize_atlas.report.polar.field import Dial, Field
from capsize_atlas.risk.exposure import worst_window

LITTER = [".DS_Store", "Thumbs.db", "desktop.ini", "Desktop.ini", "._a.csv", "~$a.csv", ".~lock.a#"]


def with_input(study, name, content=b"runs"):
    manifest = json.loads((study / "results/manifest.json").read_bytes())
    manifest["inputs"][name] = hashlib.sha256(content).hexdigest()
    return json.dumps(manifest).encode()


@pytest.mark.parametrize("name", ["Bjørn", "海 Ω"])
def test_netcdf_is_never_given_a_path_that_windows_would_misread(
    built_small_study, tmp_path, monkeypatch, name
):
    atlas = open_atlas(built_small_study / "results/atlas/cutter.nc")
    save_atlas(atlas, tmp_path / "plain.nc")

    real = netCDF4.Dataset

    class AsOnWindows(type):  # a subclass of Dataset crashes when it is collected
        def __call__(cls, path, *arguments, **options):
            assert str(path).isascii()
            return real(path, *arguments, **options)

        def __instancecheck__(cls, instance):
            return isinstance(instance, real)

    monkeypatch.setattr(netCDF4, "Dataset", AsOnWindows("Dataset", (), {}))
    path, before = tmp_path / name / f"{name}.nc", Path.cwd()
    path.parent.mkdir()
    save_atlas(atlas, path)
    xr.testing.assert_identical(open_atlas(path), atlas)
    assert path.read_bytes() == (tmp_path / "plain.nc").read_bytes()
    assert (list(path.parent.iterdir()), Path.cwd()) == ([path], before)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged"):
        open_atlas(path)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        (r"C:\studies\Bjørn\runs\a.csv", "runs/a.csv"),
        (r"c:\data\a.csv", "../../data/a.csv"),
        (r"d:\data\old\..\a.csv", "D:/data/a.csv"),
        (r"\\server\share\a.csv", "//server/share/a.csv"),
    ],
)
def test_a_file_on_another_drive_keeps_its_whole_path(monkeypatch, path, name):
    windows = SimpleNamespace(path=ntpath, sep="\\", pardir="..", fspath=str)
    for module in (drives, sources):
        monkeypatch.setattr(module, "os", windows)
    assert Sources(PureWindowsPath(r"C:\studies\Bjørn")).name(PureWindowsPath(path)) == name


@pytest.mark.parametrize("name", ["/data/a.csv", "D:a.csv"])
def test_a_manifest_names_no_other_absolute_path(built_small_study, name):
    with pytest.raises(InputError, match="damaged"):
        parse_manifest(with_input(built_small_study, name), "manifest.json")


def test_a_release_holds_the_inputs_of_another_drive(study, tmp_path):
    (study / "D:/data").mkdir(parents=True)  # which is where Linux looks for the drive
    (study / "D:/data/a.csv").write_bytes(b"runs")
    (study / "results/manifest.json").write_bytes(with_input(study, "D:/data/a.csv"))
    write_release(StudyFolder(study), tmp_path / "release.zip", with_inputs=True)
    with zipfile.ZipFile(tmp_path / "release.zip") as archive:
        assert archive.read("other-drives/D/data/a.csv") == b"runs"
    with open_holdings(tmp_path / "release.zip") as release:
        assert verify_files(release) == []


def test_litter_is_not_matched_verified_or_packed(study, tmp_path):
    write_release(StudyFolder(study), tmp_path / "clean.zip", with_inputs=True)
    for folder in ["archives", "results", "results/atlas", "results/site/ships"]:
        for name in LITTER:
            (study / folder / name).write_text("litter")
    built = StudyFolder(study)
    built.manifest.patterns += ["archives/*", "archives/.*"]
    assert verify_files(built) == []
    write_release(built, tmp_path / "release.zip", with_inputs=True)
    assert (tmp_path / "release.zip").read_bytes() == (tmp_path / "clean.zip").read_bytes()

    with zipfile.ZipFile(tmp_path / "release.zip", "a") as archive:  # as Finder packs it again
        archive.writestr("__MACOSX/results/._manifest.json", "litter")
        archive.writestr("results/.DS_Store", "litter")
    with open_holdings(tmp_path / "release.zip") as release:
        assert verify_files(release) == []


def test_a_checkout_on_windows_has_the_same_bytes():
    require((resources.ROOT / ".git").exists(), "this is no git checkout")
    line_ends = ["git", "-C", resources.ROOT, "ls-files", "--eol"]
    files = subprocess.run(line_ends, capture_output=True, text=True, check=True).stdout
    converted = [
        line for line in files.splitlines() if "eol=lf" not in line and "attr/-text" not in line
    ]
    assert files
    assert converted == []


def test_the_manifest_names_the_libraries_that_draw_for_matplotlib():
    needed = map(Requirement, requires("matplotlib"))
    names = {each.name.lower() for each in needed if each.marker is None} - {"packaging"}
    assert "contourpy" in names
    assert names <= set(library_versions())


def test_last_bits_do_not_choose_among_windows_that_tie():
    time, steady = np.arange(25.0), np.arange(25.0)[:, None] * 1e-3
    steady[20:] *= 1 + 1e-14
    most, start = worst_window(time, steady, 12)
    assert (most.item(), start.item()) == (pytest.approx(0.012), 0)


def test_last_bits_do_not_add_corners_to_a_polar_plot():
    dial = Dial(np.array([0.0, 10.0]), np.array([0.0, 30.0]))
    spoke = np.array([[15, 2], [15 + 1e-14, 4], [15, 6], [15, 8]])
    assert len(Field(dial, np.ones((2, 2)))._placed(spoke)) == 2
