import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import small_study

from capsize_atlas.build.settings import restricted, settings_of
from capsize_atlas.core.names import slug
from capsize_atlas.readers.sources import Sources
from capsize_atlas.study import Study


def test_a_job_cannot_read_a_setting_that_it_is_not_redone_for():
    study = Study.model_validate(small_study.config())
    names = {"ship": "cutter", "loading": "deep"}
    settings = settings_of(study.model_dump(mode="json"), names, ["length", "gm"])
    assert settings == {"ships": {"cutter": {"length": 90, "loadings": {"deep": {"gm": 0.9}}}}}
    seen = restricted(study, settings)
    assert [(ship, name) for ship, name, _ in seen.loadings()] == [("cutter", "deep")]
    with pytest.raises(AttributeError):
        _ = seen.grid
    assert study.grid.hs == [4, 6, 8, 10]


@settings(derandomize=True, max_examples=200)
@given(st.text(min_size=1), st.text(min_size=1))
@example("a/b", "a b")
@example("..", "NUL")
@example("海", "波")
def test_slugs_are_safe_and_distinct(first, second):
    assert (slug(first) == slug(second)) == (first == second)
    for name in (first, second):
        assert slug(name).isascii()
        assert slug(name).translate(str.maketrans("", "", "._-")).isalnum()
        assert slug(name)[0].isalnum()
        assert slug(name).lower() != "nul"


def test_a_wide_pattern_does_not_take_in_the_studys_own_results(tmp_path):
    for name in ["a/runs [1].csv", "results/criteria.csv"]:
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).touch()
    sources = Sources(tmp_path)
    assert sources.match("**/*.csv") == [tmp_path / "a/runs [1].csv"]
    assert sources.match("a/runs [1].csv") == [tmp_path / "a/runs [1].csv"]


def test_an_extension_matches_in_any_case(tmp_path):
    for name in ["run1.dat.gz", "run2.DAT.GZ", "run3.data.gz"]:
        (tmp_path / name).touch()
    assert [path.name for path in Sources(tmp_path).match("run*.dat.gz")] == [
        "run1.dat.gz",
        "run2.DAT.GZ",
    ]
