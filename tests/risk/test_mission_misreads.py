"""A mission is read as its author meant it, or is refused, or raises a doubt."""

import pytest
from support.jobs import job_in

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.findings import Findings
from capsize_atlas.readers.missions import read_mission
from capsize_atlas.readers.sources import Sources
from capsize_atlas.stages.climates import gather_climates
from capsize_atlas.stages.risk_inputs import check_inputs
from capsize_atlas.study import Study

PLAIN = "leg,hs,tp,speed,heading,hours\nout,6,11,12,160,8\nhome,7,13,15,30,10\n"


def beside(heading, out, home, text=PLAIN):
    cells = [heading, out, home]
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), cells, strict=True))


@pytest.fixture
def read(tmp_path):
    def reading(text, zero="following"):
        (tmp_path / "legs").write_text(text, encoding="utf-8")
        findings = Findings()
        legs = read_mission(tmp_path / "legs", "legs", zero, findings=findings)
        return legs, {warning.doubt for warning in findings.warnings} - {""}

    return reading


@pytest.mark.parametrize("name", ["#2 search", "All", "Total"])
def test_no_leg_is_dropped_for_its_name(read, name):
    legs, doubts = read(PLAIN + f"{name},9.2,12.5,5,90,5\n")
    assert (list(legs["leg"]), legs["hs"].max(), doubts) == (["out", "home", name], 9.2, set())


@pytest.mark.parametrize(
    ("text", "column", "first"),
    [
        ("Depth 300 ft, wind 20 m/s\n" + PLAIN, "hs", 6),
        ("Hs in ft\n" + PLAIN, "hs", 6 * 0.3048),
        (PLAIN + "# speeds in m/s\n", "speed", 12 * 3600 / 1852),
        (beside("speed_unit", "m/s", "m/s"), "speed", 12 * 3600 / 1852),
        (beside("units", "ft", "ft"), "hs", 6 * 0.3048),
        ("Duration in minutes\n" + PLAIN.replace("hours", "duration"), "hours", 8 / 60),
        (PLAIN.replace("heading", "heading (0=following)"), "heading", 160),
        (beside("course", 270, 90), "heading", 160),
        (beside("distance [nm]", 96, 150), "hours", 8),
        (beside("sea", "head", "quartering"), "heading", 160),
        (PLAIN + "Total,,,,,18\n", "hours", 8),
    ],
)
def test_what_the_file_shows_is_read_without_a_doubt(read, text, column, first):
    legs, doubts = read(text)
    assert (len(legs), legs[column][0], doubts) == (2, pytest.approx(first), set())


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (beside("waves from", 270, 250), "compass-headings"),
        (beside("MWD", 270, 250), "compass-headings"),
        (beside("course", 160, 32), "compass-headings"),
        ("Headings are true\n" + PLAIN, "compass-headings"),
        (PLAIN.replace("heading", "wave direction"), "compass-headings"),
        (beside("remark", "following seas", ""), "zero-heading"),
        (PLAIN.replace("out,6", "out,20"), "steep-seas"),
        (PLAIN.replace(",12,", ",0.2,").replace(",15,", ",0.25,"), "speed-unit"),
        (PLAIN.replace("160", "2.79").replace("30", "0.52"), "heading-unit"),
        (beside("swell height", 3, 4), "ignored-column"),
        (beside("days", 1, 2), "ignored-column"),
        (beside("distance", 960, 150), "leg-distance"),
        (PLAIN + "Total,,,,,23\n", "missing-leg"),
    ],
)
def test_what_the_file_leaves_open_is_a_doubt(read, text, doubt):
    assert read(text)[1] == {doubt}


@pytest.mark.parametrize(
    "text", ["0 deg = head seas\n" + PLAIN, PLAIN.replace("heading", "heading (0=head)")]
)
def test_another_convention_is_refused_and_its_remedy_turns_the_headings(read, text):
    with pytest.raises(InputError, match="`zero_heading: head`"):
        read(text)
    assert list(read(text, "head")[0]["heading"]) == [20, 150]


def test_a_title_does_not_shorten_a_column_of_hours(read):
    with pytest.raises(InputError, match="elsewhere it is in h"):
        read("Duration in minutes\n" + PLAIN)


def test_the_remedy_for_compass_headings_reads_the_angles_to_the_waves(read):
    legs, doubts = read(beside("relative_heading", 45, 90, beside("wave direction", 295, 300)))
    assert (list(legs["heading"]), doubts) == ([45, 90], set())


def test_summaries_reach_check_and_doubts_reach_the_build_too(tmp_path):
    (tmp_path / "legs.csv").write_text(beside("MWD", 270, 250))
    (tmp_path / "seas.csv").write_text("Summer\nhs\\tp,11,13\n3,50,20\n6,10,20\n")
    climates = {"own": {"file": "seas.csv"}, "atlantic": {"built_in": "iacs-rec34-rev1"}}
    loadings = {"full": {"capsize_angle": 60, "archives": ["runs.csv"]}}
    study = Study(
        zero_heading="following",
        ships={"cutter": {"length": 100, "loadings": loadings}},
        risk={"climates": climates, "missions": {"out": {"file": "legs.csv"}}},
    )
    checked = check_inputs(study, Sources(tmp_path))
    assert checked.climates[0] == {"name": "own", "mean_hs": 3.9, "highest_hs": 6}
    assert checked.climates[1]["highest_hs"] == 16.5
    assert [(each["legs"], each["highest_hs"]) for each in checked.missions] == [(2, 7)]
    job = job_in(tmp_path, study)
    gather_climates(job)
    assert job.warnings == checked.warnings
    assert [each.doubt for each in job.warnings] == ["part-of-year", "compass-headings"]
