"""Small inputs that invite a misreading. Each folder's cases.tsv has the fault and the right value.

A case holds if it gives its `values`. Where the file itself cannot tell, `enough` allows an error
or a doubt in their place.
"""

import csv
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from capsize_atlas.cli import app
from capsize_atlas.core.problems import InputError

pytestmark = pytest.mark.slow

FOLDER = Path(__file__).parent / "cases"
CASES = {
    f"{table.parent.name}/{case['case']}": case
    for table in sorted(FOLDER.glob("*/cases.tsv"))
    for case in csv.DictReader(
        table.read_text(encoding="utf-8").splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE
    )
}
# The product asks about these, and other tests answer it and hold the right value.
ASKED = {"misreads/capsize-time-per-seed"}


def value_at(answer, path):
    for step in path.split("."):
        answer = answer[int(step) if step.isdigit() else step]
    return answer


@pytest.mark.parametrize("name", CASES)
def test_case_gives_its_right_value_or_asks(name):
    path, case = FOLDER / name, CASES[name]
    result = CliRunner().invoke(app, ["check" if path.is_dir() else "storms", str(path), "--json"])
    values = {} if name in ASKED else json.loads(case["values"] or "{}")
    if isinstance(result.exception, InputError) and not values:
        assert "error" in case["enough"]
        return
    assert result.exception is None
    answer = json.loads(result.stdout)
    doubted = any(warning["doubt"] for warning in answer["warnings"])
    assert doubted or values
    assert not doubted or "doubt" in case["enough"]
    for key, value in values.items():
        found = value_at(answer, key)
        assert found == value or found == pytest.approx(value, rel=0.02), key
