"""The config's JSON schema takes what the product takes."""

import json
import re

import jsonschema
import pytest
import yaml

from capsize_atlas.cli.init import init
from capsize_atlas.core.problems import InputError
from capsize_atlas.core.resources import ROOT
from capsize_atlas.readers.config import load_study

SCHEMA = json.loads((ROOT / "workflow/schemas/config.schema.json").read_bytes())
STUDY = """\
zero_heading: following
ships:
  cutter:
    length: 107
    loadings:
      light: {archives: [runs.csv], capsize_angle: 65}
"""
MORE = "65}\n"


def faults(text):
    """As an editor finds them, for which every key is a string."""
    document = json.loads(json.dumps(yaml.safe_load(text), default=str))
    return [fault.message for fault in jsonschema.Draft7Validator(SCHEMA).iter_errors(document)]


def named_schema(study):
    first_line = (study / "config/config.yaml").read_text("utf-8").splitlines()[0]
    path = re.fullmatch(r"# yaml-language-server: \$schema=(\S+)", first_line)[1]
    return json.loads((study / "config" / path).read_bytes())


def edited(folder, old, new):
    text = STUDY.replace(old, f"{MORE}{new}\n" if old == MORE else new)
    assert text != STUDY
    (folder / "config").mkdir()
    (folder / "config/config.yaml").write_text(text, encoding="utf-8")
    return text


def test_the_schema_is_well_formed():
    jsonschema.Draft7Validator.check_schema(SCHEMA)


def test_the_example_names_the_schema_and_meets_it():
    assert named_schema(ROOT) == SCHEMA
    assert faults((ROOT / "config/config.yaml").read_text("utf-8")) == []


def test_a_new_study_has_its_own_copy_of_the_schema(tmp_path):
    init(tmp_path)
    assert named_schema(tmp_path) == SCHEMA


def test_the_benchmark_study_meets_it(shared):
    assert faults((shared / "study/config/config.yaml").read_text("utf-8")) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[runs.csv]", "runs.csv"),
        ("cutter", "378"),
        ("light", "1.10"),
        ("107", '"107"'),
        ("107", "1.07e2"),
        ("following", "Following"),
        ("107", "107\n    notional: 'Yes'"),
        ("107", "107\n    notional: 1"),
        ("107", "107\n    handling: {imo_zones: {high_wave_encounter: [2, 3]}}"),
        (MORE, "title: 2026"),
        (MORE, "title: no"),
        (MORE, "risk:\nbuoys:"),
        (MORE, "provenance: {simulator_version: 16.1, approval: 2024-03-01}"),
        (MORE, "buoys: {42040: {station: 42040, years: 2005, storms: {Ivan: 2004-09-15}}}"),
        (MORE, "buoys: {gulf: {files: a.txt, date_order: Day first}}"),
        (MORE, "reading: {no_capsize: -1, sheets: March, columns: {hs: Seegang, roll: 7}}"),
        (MORE, "reading: {decimal: ',', no_capsize: [-1, duration], units: {hs: ft}}"),
        (MORE, "risk: {profile: {speeds: {5: 20, 7.5: 80}, headings: {head: 1}}}"),
        (MORE, "risk: {required: [{criterion: 12-hour, ships: cutter, loadings: 1}]}"),
        (MORE, "risk: {criteria: {rescue: {probability: 1e-3, hours: 6}}}"),
    ],
)
def test_what_the_product_accepts_the_schema_accepts(tmp_path, old, new):
    text = edited(tmp_path, old, new)
    load_study(tmp_path)
    assert faults(text) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("length", "lenght"),
        ("107", "-107"),
        ("107", "long"),
        ("65", "200"),
        ("following", "astern"),
        ("zero_heading: following", ""),
        ("107", "107\n    notional: perhaps"),
        (MORE, "grid: {hs: 4}"),
        (MORE, "grid: {hs: []}"),
        (MORE, "reading: {units: {height: ft}}"),
        (MORE, "buoys: {gulf: {station: '42040', years: 1805}}"),
    ],
)
def test_both_refuse_a_faulty_key(tmp_path, old, new):
    text = edited(tmp_path, old, new)
    with pytest.raises(InputError):
        load_study(tmp_path)
    assert faults(text)
