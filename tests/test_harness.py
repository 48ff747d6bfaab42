"""Which tests are skipped, and which are left out of `make quick`."""

import pytest
from support import browser, builds, needs, small_study
from support.speed import starts_a_process


def test_reference_data_that_is_absent_skips_even_in_ci(monkeypatch, tmp_path):
    monkeypatch.setenv("CI", "true")
    monkeypatch.delenv("CAPSIZE_ATLAS_SHARED", raising=False)
    monkeypatch.setattr(needs, "BESIDE_THE_CHECKOUT", tmp_path)
    with pytest.raises(pytest.skip.Exception, match="reference data"):
        needs.reference_data()
    (tmp_path / "study").mkdir()
    assert needs.reference_data() == tmp_path


def test_reference_data_that_is_named_must_be_there(monkeypatch, tmp_path):
    monkeypatch.setenv("CAPSIZE_ATLAS_SHARED", str(tmp_path))
    with pytest.raises(pytest.fail.Exception, match="no reference data"):
        needs.reference_data()


def test_a_missing_program_fails_in_ci(monkeypatch):
    monkeypatch.setenv("CI", "true")
    with pytest.raises(pytest.fail.Exception, match="no browser"):
        needs.require(None, "no browser")


def test_a_process_is_found_through_helpers():
    assert starts_a_process(lambda folder: [builds.build(each) for each in folder])
    assert starts_a_process(lambda: browser.launch())
    assert not starts_a_process(lambda folder: builds.results(folder))
    assert not starts_a_process(small_study.write_study)
