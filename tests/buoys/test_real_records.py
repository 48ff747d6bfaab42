"""Real NDBC files, against the figures of an independent reader."""

import json

import numpy as np
import pandas as pd
import pytest
from support.command import run

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.buoys.station import read_station
from capsize_atlas.risk.record import hours_above, time_text
from capsize_atlas.study.buoys import Buoy


def read(*paths, **settings):
    return read_station({path.name: path for path in paths}, Buoy(files="any", **settings))


def test_every_reference_record_has_its_peak_and_hours(shared):
    reference = pd.read_csv(shared / "reference/buoy-records.csv")
    assert len(reference) == 43
    for row in reference.to_dict("records"):
        record = read(shared / row["file"]).record
        peak = record.iloc[record["hs"].argmax()]
        assert len(record) == row["records"], row["file"]
        assert peak["hs"] == pytest.approx(row["peak_hs"], abs=0.005), row["file"]
        assert time_text(peak["time"]) == row["peak_time"], row["file"]
        for level in (2, 4, 6, 8, 10):
            expected = pytest.approx(row[f"hours_above_{level}"], rel=0.01, abs=0.2)
            assert hours_above(record, level) == expected, row["file"]


def test_a_file_of_winds_is_refused_by_name(shared):
    result = run("storms", shared / "data/buoys/46002c2016-winds-only.txt", "--json")
    assert (result.returncode, result.stdout) == (2, "")
    assert "46002c2016-winds-only.txt, line 1: it has no wave data" in result.stderr


def test_storms_finds_gustav_and_ike(shared):
    summary = json.loads(run("storms", shared / "study/buoys/42040h2008.txt", "--json").stdout)
    assert summary["records"] == 6491
    assert (summary["peak"]["hs"], summary["peak"]["time"]) == (10.32, "2008-09-01T06:50Z")
    assert summary["hours_above"]["8"] == pytest.approx(12.1, abs=0.05)
    severe = [storm for storm in summary["storms"] if storm["hours_above"]["8"]]
    assert [storm["peak"]["time"][:10] for storm in severe] == ["2008-09-01", "2008-09-11"]
    assert sum(storm["hours_above"]["8"] for storm in severe) == pytest.approx(12.1, abs=0.06)


def test_a_copy_saved_from_excel_merges_to_the_same_record(shared):
    original = shared / "study/buoys/42040h2008.txt"
    both = read(original, shared / "data/buoys/42040-saved-from-excel.csv")
    pd.testing.assert_frame_equal(both.record, read(original).record)


def test_periods_from_spectra_agree_with_those_that_ndbc_gives(shared):
    summary, spectra = (
        read(shared / f"data/buoys/44013.{form}").record for form in ("txt", "data_spec")
    )
    both = summary.merge(spectra, on="time")
    assert len(both) > 500
    assert np.nanmedian(np.abs(both["tp_x"] - both["tp_y"])) < 0.5  # NDBC's are whole seconds
    assert np.nanmedian(np.abs(both["tz_x"] - both["tz_y"])) < 0.2


def test_three_forms_of_one_station_merge_whatever_their_names(shared):
    forms = ["txt", "spec", "data_spec"]
    files = {f"my {form}": shared / f"data/buoys/44013.{form}" for form in forms}
    assert read_station(files, Buoy(files="any")).record["hs"].max() == 3.0


def test_two_stations_are_refused_even_when_renamed(shared):
    paths = [shared / f"study/buoys/{station}h2008.txt" for station in (42003, 42040)]
    with pytest.raises(InputError, match="station 42040"):
        read(*paths)
    with pytest.raises(InputError, match="different stations"):
        read_station(dict(zip("ab", paths, strict=True)), Buoy(files="any"))
    assert read(*paths, mix_stations=True).stations == ["42003", "42040"]
