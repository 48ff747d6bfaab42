"""The config: YAML's traps, and an error's line and cause."""

import pytest
from support.archives import write

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.config import CONFIG_FILE, config_problem, load_study

pytestmark = pytest.mark.slow

CONFIG = """\
zero_heading: following
ships:
  cutter:
    length: 107
    loadings:
      deep:
        archives: [a.csv]
        capsize_angle: 65
"""


def load(folder, content):
    write(folder, {CONFIG_FILE: content})
    return load_study(folder)


@pytest.mark.parametrize(
    "name", ["no", "yes", "on", "null", "true", "007", "1.10", "1e3", "0x1F", "2024-03-01", "12:30"]
)
def test_name_stays_as_it_was_typed(tmp_path, name):
    study = load(tmp_path, CONFIG.replace("deep", name).replace("a.csv", f"'{name}'"))
    assert list(study.ships["cutter"].loadings) == [name]
    if name != "null":
        assert load(tmp_path, f"{CONFIG}title: {name}\n").title == name


@pytest.mark.parametrize(("typed", "value"), [("1e2", 100), ("070", 70), ("'88.5'", 88.5)])
def test_number_is_decimal_however_it_is_typed(tmp_path, typed, value):
    assert load(tmp_path, CONFIG.replace("107", typed)).ships["cutter"].length == value


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_config_in_a_common_encoding_is_read(tmp_path, encoding):
    text = f"# Ångström\n{CONFIG}title: Köln\n".replace("\n", "\r\n")
    assert load(tmp_path, text.encode(encoding)).title == "Köln"


def test_keyword_in_capitals_an_empty_section_and_a_merge_are_understood(tmp_path):
    text = CONFIG.replace("following", "Head").replace("deep:", "deep: &deep")
    study = load(tmp_path, text + "      light: {<<: *deep, capsize_angle: 50}\nbuoys:\n")
    light = study.ships["cutter"].loadings["light"]
    assert (study.zero_heading, study.buoys) == ("head", {})
    assert (light.archives, light.capsize_angle) == (["a.csv"], 50)


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
FAULTS = [
    (CONFIG.replace("capsize_angle", "capsise_angle"), "line 8", "Did you mean 'capsize_angle'?"),
    (CONFIG.replace("length", "lenght"), "line 4", "Did you mean 'length'?"),
    (CONFIG + "grid: {Hs: [4]}\n", "line 9", "Did you mean 'hs'?"),
    (CONFIG + "reading:\n  units: {rol: deg}\n", "line 10", "Did you mean 'roll'?"),
    (CONFIG + "reading:\n  columns: {roll: 0}\n", "line 10", "counted from 1"),
    (CONFIG.replace("following", "folowing"), "line 1", "Did you mean 'following'?"),
    (CONFIG.replace("zero_heading: following", "title: A"), "line 1", "zero_heading is missing"),
    (CONFIG.replace("107", "107 m"), "line 4", "'107 m', but should be a number"),
    (CONFIG.replace("107", "yes"), "line 4", "should be a number"),
    (CONFIG.replace("107", ".inf"), "line 4", "should be a number"),
    (CONFIG.replace("107", "-1"), "line 4", "greater than 0"),
    (CONFIG.replace("107", ""), "line 4", "length is empty"),
    (CONFIG + "grid:\n  hs:\n  - 4\n  - x\n", "line 12", "grid.hs[2] is 'x'"),
    (CONFIG + "        capsize_angle: 50\n", "line 9", "given twice; first at line 8"),
    (CONFIG + "      b: {archives: b, capsize_angle: 65,5}\n", "line 9", "decimal point"),
    (CONFIG.replace("        capsize_angle: 65\n", ""), "line 6", "capsize_angle is missing"),
    (CONFIG.replace("    length", "\tlength"), "line 4", "no tabs"),
    (CONFIG.replace("a.csv", "*.csv"), "line 7", "in quotes"),
    (CONFIG.replace("a.csv", "Hs{hs}.dat"), "line 7", "in quotes"),
    (CONFIG.replace("a.csv", r'"C:\Users\a.csv"'), "line 7", "Write paths with /"),
    ((CONFIG + "title: Буря\n").encode("cp1251"), "line 9", "UTF-8"),
    ("", "config.yaml", "the file is empty"),
    ("- a\n", "line 1", "no `key: value` lines"),
    ("a: &a [*a]\n", "line 1", "nested more than 50"),
    ("[" * 5000, "config.yaml", "nested more than 50"),
    (BOMB, "line", "values, the limit"),
]


@pytest.mark.parametrize(("content", "place", "cause"), FAULTS, ids=[cause for *_, cause in FAULTS])
def test_fault_is_reported_once_with_its_line_and_cause(tmp_path, content, place, cause):
    with pytest.raises(InputError) as caught:
        load(tmp_path, content)
    [problem] = caught.value.problems
    assert place in str(problem).partition(": ")[0]
    assert cause in str(problem)


def test_later_error_finds_the_line_of_its_key(tmp_path):
    load(tmp_path, CONFIG)
    deep = ("ships", "cutter", "loadings", "deep")
    assert config_problem(tmp_path, (*deep, "archives", 0), "").line == 7
    assert config_problem(tmp_path, (*deep, "gm"), "").line == 6
