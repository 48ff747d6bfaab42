"""`accepted_doubts`, as `check` reports it."""

import pytest
from support.archives import table, write
from support.small_study import write_config

from capsize_atlas.core.problems import InputError
from capsize_atlas.stages.checking import check_study


def warnings(folder, *accepted):
    for number in range(8):
        write(folder, {f"{number}.csv": table(f"9,12,0.3,45,1800,,{20 + number}")["runs.csv"]})
    ships = {
        "ship": {"length": 100, "loadings": {"deep": {"archives": "*.csv", "capsize_angle": 60}}}
    }
    settings = {"zero_heading": "following", "ships": ships, "accepted_doubts": list(accepted)}
    write_config(folder, settings)
    return check_study(folder).findings.warnings


def entry(file, doubt="speed-unit", reason="She was hove to."):
    return {"doubt": doubt, "file": file, "reason": reason}


def test_accepting_one_file_leaves_the_doubts_of_the_others_open(tmp_path):
    accepted, rest = warnings(tmp_path, entry("0.csv"))
    assert accepted.as_json().items() >= {"doubt": False, "accepted": "She was hove to."}.items()
    assert (rest.file, rest.is_open_doubt) == ("1.csv", True)
    assert not any(each.is_open_doubt for each in warnings(tmp_path, entry("*.csv")))


def test_entry_for_another_doubt_accepts_nothing_and_is_reported(tmp_path):
    doubt, idle = warnings(tmp_path, entry("*", doubt="hs-unit"))
    assert doubt.is_open_doubt
    assert "no doubt 'hs-unit' is raised" in idle.cause


def test_acceptance_needs_a_reason(tmp_path):
    with pytest.raises(InputError, match="reason"):
        warnings(tmp_path, entry("*", reason=" "))
