"""Input past a limit is refused before the long work that it would cause."""

import io
import zipfile

import pytest
from support.archives import refusal, table, write
from support.small_study import write_config

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers import limits
from capsize_atlas.readers.config import load_study
from capsize_atlas.readers.yaml_tree import parse_yaml
from capsize_atlas.stages.checking import check_study

PADDING = "# a remark\n" * 7000  # so that the parser for long texts is used


@pytest.mark.parametrize("name", ["runs.zip", "runs"])
def test_zip_is_refused_by_its_own_count_of_members(tmp_path, monkeypatch, name):
    monkeypatch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 2)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for member in "abcd":
            archive.writestr(member, "")
    monkeypatch.setattr(limits, "CONTAINER_MEMBERS", 3)
    monkeypatch.delattr(zipfile, "ZipFile")
    assert "it lists 4 members" in refusal(tmp_path, {name: stream.getvalue()})


def test_long_config_is_read_as_a_short_one_is():
    text = "a: &x {b: no, c: '7', d: 007, e: 1.5, f: ~}\ng: {<<: *x, h: [1, Ægir]}\n"
    long, short = parse_yaml(text + PADDING, "c"), parse_yaml(text, "c")
    assert (long.value, long.lines) == (short.value, short.lines)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: " + "[" * 90 + "]" * 90, "more than 50 deep"),
        ("a: [" + "1," * 2000 + "]", "line 1: it has more than .* values"),
        ("é: 1\nb: \x07", "line 2: it holds the control character"),
        ("a: 1\nb: c: d", "line 2: this is not valid YAML"),
    ],
    ids=["deep", "long", "control", "syntax"],
)
def test_long_config_is_refused_with_its_cause(monkeypatch, text, cause):
    monkeypatch.setattr(limits, "CONFIG_VALUES", 1000)
    with pytest.raises(InputError, match=cause):
        parse_yaml(f"{text}\n{PADDING}", "config")


def study(loading, **more):
    ships = {"a": {"length": 100, "loadings": {"b": {"capsize_angle": 60, **loading}}}}
    return {"zero_heading": "following", "ships": ships, **more}


def test_only_the_first_faults_of_a_config_are_listed(tmp_path):
    write_config(tmp_path, study({"archives": "runs.csv"}, grid={"hs": ["x"] * 500}))
    with pytest.raises(InputError, match="more faults") as caught:
        load_study(tmp_path)
    assert len(caught.value.problems) == limits.CONFIG_FAULTS + 1


@pytest.mark.parametrize(("runs", "warned"), [(30, False), (1_000_000, True)])
def test_check_warns_of_millions_of_runs_to_simulate(tmp_path, runs, warned):
    gz = {"heel": [0, 30, 60, 90]} | dict.fromkeys(["calm", "crest", "trough"], (0, 0.5, 0.3, -0.2))
    simulate = {"gz": gz, "draught": 5, "seaways": [{"hs": 9, "tp": 12}], "runs": runs}
    write_config(tmp_path, study({"roll_period": 11, "simulate": simulate}))
    warnings = "".join(map(str, check_study(tmp_path).findings.warnings))
    assert ("52,000,000 runs" in warnings, bool(warnings)) == (warned, warned)


def test_check_warns_of_a_huge_grid(tmp_path):
    write(tmp_path, table("7,10,5,30,1800,,20"))
    grid = {"hs": [number / 100 for number in range(1, 1001)]}
    write_config(tmp_path, study({"archives": "runs.csv"}, grid=grid))
    assert "16,000 sea states" in str(check_study(tmp_path).findings.warnings[0])
