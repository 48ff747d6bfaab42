from pathlib import Path

from support import small_study

from capsize_atlas.build import long_paths
from capsize_atlas.readers.config import load_study
from capsize_atlas.study import Study


def named(letters):
    loadings = {"l" * letters: small_study.loading("runs.csv", 0.6)}
    ships = {"s" * letters: {"length": 90, "loadings": loadings}}
    buoys = {"b" * letters: {"files": "buoy.txt"}}
    return Study.model_validate(small_study.config() | {"ships": ships, "buoys": buoys})


def test_no_path_of_a_build_is_longer_than_foreseen(built_small_study):
    """The site is put together in a folder whose path is longer than results/."""
    staging = len("work/.tmp/12345678/")
    paths = [path.relative_to(built_small_study) for path in built_small_study.rglob("*")]
    longest = max(len(str(path)) + staging * path.is_relative_to("results/site") for path in paths)
    assert longest <= long_paths.longest_path(load_study(built_small_study)) <= longest + 10


def test_windows_is_warned_only_of_paths_that_may_pass_its_limit(monkeypatch):
    folder = Path("C:/Users/Bjørn Hansen/OneDrive - Shipyard/Documents/studies/2026")
    assert long_paths.path_warning(folder, named(60)) is None
    monkeypatch.setattr(long_paths, "_paths_are_limited", lambda: True)
    assert long_paths.path_warning(folder, named(35)) is None
    assert "Windows allows 259" in long_paths.path_warning(folder, named(60)).cause
