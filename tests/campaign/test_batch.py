"""One batch, with commands that behave and commands that do not."""

import shutil
import sys

import pytest
import yaml
from support import campaigns
from support.campaigns import COMMAND, HOME, NAMES, kept, read, set_fault, write_study
from support.jobs import job_in

from capsize_atlas.campaign.batch import BatchMaker
from capsize_atlas.campaign.dispatch import Batch, Order, alone
from capsize_atlas.campaign.seeds import seed_of
from capsize_atlas.core import resources
from capsize_atlas.core.problems import InputError
from capsize_atlas.core.storage import load_json
from capsize_atlas.readers.campaign.records import RequestedRun
from capsize_atlas.readers.config import load_study
from capsize_atlas.stages.runs import read_runs

pytestmark = pytest.mark.slow

SEAS = [(19, 15, 15, 45), (7.25, 10.333333, 12.5, 22.5), (8, 12, 5, 135), (9, 12, 5, 90)]
RUNS = [RequestedRun(n, seed_of(n), *sea, 1800) for n, sea in enumerate(SEAS, start=1)]


def make(folder, fault="", runs=RUNS, **order):
    set_fault(folder, fault)
    batch, study = Batch(runs=runs), alone(load_study(folder), *NAMES)
    order = Order(study=study, folder="results/work/b", batches={batch.name: batch}, **order)
    maker = BatchMaker(folder, Order.model_validate_json(order.model_dump_json()))
    maker.write_request()
    maker.log.parent.mkdir(parents=True, exist_ok=True)
    with maker.log.open("w") as log:
        return maker.make(log)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("open(output, 'w').write(table(rows)); sys.exit(3)", "exited with status 3"),
        ("sys.exit(0)", "wrote no such file"),
        ("text = ''", "is empty"),
        ("text = table(rows)[:-22]", "the row has 3 cells"),
        ("text = table(rows)[:-2]", "cut short"),
        ("text = table(rows)[:-5]", "cut short"),
        ("text = table(rows)[:-6]", "nothing in the row shows"),
        ("del rows[0]", "lacks runs: 1"),
        ("rows.append(rows[1] | {'run': 9, 'seed': 9})", "not asked for: 9"),
        ("rows[0] = rows[1]", "repeats runs: 2"),
        ("rows[2]['hs'] = 7.9", "hs of 7.9, and not 8"),
        ("rows[2]['seed'] = int(rows[2]['seed']) + 1", "has the seed"),
        ("rows[2]['duration'] = 900", "duration of 900"),
        ("rows[2]['heading'] = 45", "heading of 45"),
        ("rows[2]['max_roll'] = 'nan'", "nothing in the row shows"),
        ("rows[2]['max_roll'] = 0", "does not roll at all"),
        ("rows[2]['capsize_time'] = 2000", "the run lasts 1800"),
        ("for row in rows: del row['max_roll']", "no capsize_time, max_roll or series"),
        ("for row in rows: row['status'] = 'crashed' if row is rows[2] else 'ok'", "crashed"),
        ("for row in rows: row['series'] = 'absent.csv'", "no such file from"),
    ],
)
def test_a_bad_answer_gives_no_exposure_and_is_a_doubt(tmp_path, fault, cause):
    outcome = make(write_study(tmp_path), fault)
    assert outcome.kind == "failed"
    assert cause in outcome.cause
    runs, [doubt] = read(tmp_path)
    assert (len(runs), doubt.doubt) == (0, "crashed-run")
    assert cause in (tmp_path / HOME / "failed-1-4.log").read_text()


@pytest.mark.parametrize(
    "habit",
    [
        "rows.reverse()",
        "text = table(rows).rstrip()",
        "text = table(rows).replace(',', ';').replace('.', ',').replace('\\n', '\\r\\n')",
        "for row in rows: row.update({k: '%.1f' % float(row[k]) for k in ('hs', 'tp', 'run')})",
        "for row in rows: row.update({k: '%g' % float(row[k]) for k in list(row)[:7]})",
        "rows[0]['duration'] = rows[0]['capsize_time']",
        "for row in rows: row['capsize_time'] = row['capsize_time'] or -1",
        "for row in rows: row['max_roll [rad]'] = float(row.pop('max_roll')) / 57.29578",
    ],
)
def test_however_it_is_saved_the_answer_is_the_same(tmp_path, habit):
    old = {"units": {"hs": "ft", "max_roll": "rad"}, "columns": {"hs": 5}, "no_capsize": [-1]}
    old |= {"scale": 25, "scale_tables": True, "nominal": {"speed": [10]}, "decimal": ","}
    assert make(write_study(tmp_path, {"reading": old}), habit).kind == "made"
    runs, warnings = read(tmp_path)
    runs = runs.sort_values("line")
    expected = [campaigns.stand_in.answer(run._asdict()) for run in RUNS]
    assert runs[["hs", "tp", "speed", "heading"]].to_numpy().tolist() == list(map(list, SEAS))
    assert runs.capsizes.tolist() == [1, 0, 0, 0]
    assert runs.capsize_time.iloc[0] == float(expected[0]["capsize_time"])
    assert runs.max_roll.tolist() == pytest.approx([float(row["max_roll"]) for row in expected])
    assert (set(runs.duration), warnings) == ({1800}, [])


def test_a_command_that_ends_its_lines_has_been_cut_if_it_does_not(tmp_path):
    outcome = make(write_study(tmp_path), "text = table(rows)[:-2]", RUNS[3:], must_end_line=True)
    assert "cut short" in outcome.cause


def test_a_hanging_command_is_ended_with_all_that_it_started(tmp_path):
    child = "[sys.executable, '-S', '-c', 'import time; time.sleep(600)']"
    hang = f"""import subprocess
pids = [subprocess.Popen({child}, start_new_session=own).pid for own in (False, True)]
print(os.getpid(), *pids, file=open('pids', 'w'), flush=True)
time.sleep(600)"""
    outcome = make(write_study(tmp_path, timeout=3), hang)
    assert "timeout of 3 s" in outcome.cause
    pids = list(map(int, (tmp_path / "pids").read_text().split()))
    campaigns.wait_until(lambda: all(map(campaigns.has_ended, pids)))
    assert kept(tmp_path).empty


def test_no_shell_sees_the_arguments(tmp_path):
    words = ["two words", "$(touch pwned)", "; touch pwned", "*", "{other} {0} {{x}}", ""]
    folder = tmp_path / "a $(touch pwned) {output} study"
    assert make(write_study(folder, command=[*COMMAND, *words, "-o={output}"])).kind == "made"
    [call] = campaigns.calls(folder)
    assert call["arguments"] == [*words, f"-o={folder / 'results/work/b/1-4/output.csv'}"]
    assert not list(tmp_path.rglob("pwned"))


@pytest.mark.skipif(sys.platform == "win32", reason="the script needs a POSIX shell")
def test_a_program_is_found_in_the_study(tmp_path):
    write_study(tmp_path, command=["my sim", *COMMAND[1:]])
    assert make(tmp_path).kind == "cannot start"
    assert read(tmp_path)[1] == []
    (tmp_path / "my sim").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    (tmp_path / "my sim").chmod(0o755)
    assert make(tmp_path).kind == "made"


def test_headings_are_asked_for_in_the_studys_sense(tmp_path):
    make(write_study(tmp_path, study={"zero_heading": "head"}))
    assert campaigns.asked(tmp_path).heading.tolist() == [135, 157.5, 45, 90]
    assert read(tmp_path)[0].sort_values("line").heading.tolist() == [45, 22.5, 135, 90]
    write_study(tmp_path)
    assert [each.doubt for each in campaigns.open_doubts(tmp_path)] == ["campaign-changed"]


HISTORIES = """
import math, random
for row in rows:
    del row['capsize_time'], row['max_roll']
    row['series'], noise = f"h{row['run']}.csv", random.Random(row['seed'])
    folder = os.path.dirname(output) if int(row['run']) % 2 else '.'
    size = 0.1 * int(row['run'])
    rolls = [size * math.sin(t / 1.7) * (1 - 0.2 * noise.random()) for t in range(LENGTH)]
    lines = [f'{t},{roll:.5f}' for t, roll in enumerate(rolls)]
    print('time,roll', *lines, sep='\\n', file=open(os.path.join(folder, row['series']), 'w'))
"""


def test_histories_are_kept_with_their_batch(tmp_path):
    write_study(tmp_path, {"reading": {"start_up": 600}}, reading={"units": {"roll": "rad"}})
    assert "history ends at 899 s" in make(tmp_path, "LENGTH = 900" + HISTORIES).cause
    assert make(tmp_path, "LENGTH = 1801" + HISTORIES).kind == "made"
    shutil.rmtree(tmp_path / "results")
    for path in tmp_path.glob("h*.csv"):
        path.unlink()
    runs = read(tmp_path)[0].sort_values("source")
    assert runs.max_roll.tolist() == pytest.approx([5.73, 11.46, 17.19, 22.92], rel=0.02)
    assert set(runs.duration) == {1800}


def test_a_batch_counts_once_and_for_its_own_loading(tmp_path):
    make(write_study(tmp_path))
    assert make(tmp_path, runs=RUNS[1:3]).kind == "skipped"
    old = "hs,tp,speed,heading,duration,capsize_time,max_roll\n8,12,5,90,1800,,31.5\n"
    (tmp_path / "archives/old.csv").write_text(old)
    config = yaml.safe_load((tmp_path / "config/config.yaml").read_text())
    loadings = config["ships"]["cutter"]["loadings"]
    loadings["arrival"]["archives"] = ["archives"]
    loadings["other"] = {"archives": ["archives/**/*.csv"], "capsize_angle": 60}
    loadings["renamed"] = {"archives": [f"{HOME}/*/*.csv"], "capsize_angle": 60}
    campaigns.write_config(tmp_path, config)
    assert len(read(tmp_path)[0]) == 5
    assert len(read(tmp_path, ("cutter", "other"))[0]) == 1
    with pytest.raises(InputError, match="batches of another loading"):
        read(tmp_path, ("cutter", "renamed"))


def test_the_built_in_simulator_answers_a_seed_alike_in_any_batch(tmp_path):
    example = load_study(resources.ROOT).ships["cutter"].loadings["arrival"]
    ship = {"simulate": example.simulate.model_dump(mode="json"), "roll_period": 13.2}
    runs = [run._replace(duration=300) for run in RUNS]
    whole = write_study(tmp_path / "whole", ship, command=None)
    apart = write_study(tmp_path / "apart", ship, {"zero_heading": "head"}, command=None)
    outcomes = [make(whole, runs=runs), make(apart, runs=runs[:1]), make(apart, runs=runs[1:])]
    assert {each.kind for each in outcomes} == {"made"}
    write_study(apart, ship, command=None)
    first, second = (read(each)[0].drop(columns=["source", "line"]) for each in (whole, apart))
    assert first.equals(second)
    assert (set(first.duration), first.max_roll.nunique()) == ({300}, 4)
    assert campaigns.open_doubts(apart) == []
    job = job_in(apart, load_study(apart), dict(zip(["ship", "loading"], NAMES, strict=True)))
    read_runs(job)
    [batches] = load_json(job.output["summary"])["files"]
    assert batches["simulated"] == {f"{HOME}/batch-{n}/runs.csv": "head" for n in ("1-1", "2-4")}
    write_study(apart, ship | {"roll_period": 12}, command=None)
    assert {each.doubt for each in campaigns.open_doubts(apart)} == {"campaign-changed"}
