"""Rounds, retries and resuming. The command is real; Snakemake, the fit and the plan are not."""

import shutil

import pandas as pd
import pytest
from filelock import FileLock
from support.campaigns import (
    HOME,
    NAMES,
    asked,
    calls,
    kept,
    open_doubts,
    read,
    set_fault,
    write_study,
)

from capsize_atlas.build.running import BuildOutcome
from capsize_atlas.campaign.dispatch import OUTCOME, Dispatch
from capsize_atlas.campaign.seeds import seed_of
from capsize_atlas.core.problems import InputError
from capsize_atlas.stages import batches, campaign
from capsize_atlas.stages.planning import Round

pytestmark = pytest.mark.slow


class Workflow:
    """Runs the jobs in turn. It can be interrupted, or lose a job as a cluster may."""

    jobs_left, cells, lose, last_words = 1e9, 7, (), "Started\n"

    def run(self, folder, *arguments, on_finish, **options):
        for order in Dispatch.read(folder).orders:
            for name in order.batches:
                self.jobs_left -= 1
                if self.jobs_left < 0:
                    raise KeyboardInterrupt
                if name in self.lose:
                    (folder / order.logs).mkdir(parents=True, exist_ok=True)
                    (folder / order.logs / f"{name}.log").write_text(self.last_words)
                    continue
                batches.simulate_batch(folder, order.of_one(name).model_dump_json())
                on_finish([f"{order.folder}/{name}/{OUTCOME}"])
        return BuildOutcome(True, [], [])

    def plan(self, folder, study, hours, only, final, aim):
        """All of the hours and a run too many, in two seas."""
        count = int(2 * hours) * bool(self.cells)
        speed = study.ships["cutter"].loadings["arrival"].campaign.speeds[0]
        rows = [(*NAMES, hs, 11, speed, 45, n, 1800) for hs, n in [(10, count // 2), (5, count)]]
        columns = ["ship", "loading", "hs", "tp", "speed", "heading", "runs", "duration"]
        return Round(
            pd.DataFrame(rows if count else [], columns=columns),
            {NAMES: self.cells},
            [],
            self.cells > 0,
        )


@pytest.fixture
def workflow(monkeypatch):
    fake = Workflow()
    monkeypatch.setattr(batches, "run_snakemake", fake.run)
    monkeypatch.setattr(campaign, "next_round", fake.plan)
    return fake


def simulate(folder, hours, rounds=1):
    campaign.CampaignRun(folder, 2, [], lambda current: None).run(hours, rounds)


def interrupt(workflow, folder, jobs, *arguments):
    workflow.jobs_left = jobs
    with pytest.raises(KeyboardInterrupt):
        simulate(folder, *arguments)
    workflow.jobs_left = 1e9


def test_seeds_are_distinct_and_fit_a_signed_integer():
    seeds = {seed_of(run) for run in range(1, 50_001)}
    assert len(seeds) == 50_000
    assert 0 < min(seeds) < max(seeds) < 2**31


def test_no_seed_is_used_twice_and_no_more_hours_than_given(tmp_path, workflow):
    write_study(tmp_path, {"archives": ["archives/old.csv"]})
    (tmp_path / "archives").mkdir()
    rows = [f"8,12,5,90,1800,,3{run}.5,{seed_of(run)}.0" for run in (1, 2, 9)]
    header = "hs,tp,speed,heading,duration,capsize_time,max_roll,seed"
    (tmp_path / "archives/old.csv").write_text("\n".join([header, *rows]))
    simulate(tmp_path, 4.3, rounds=2)
    assert len(kept(tmp_path)) == 8
    shutil.rmtree(tmp_path / "results")
    simulate(tmp_path, 2)
    seeds = asked(tmp_path).seed
    assert (len(seeds), seeds.nunique(), len(read(tmp_path)[0])) == (12, 12, 15)
    assert not {seed_of(run) for run in (1, 2, 9)} & set(seeds)


def test_it_stops_early_when_nothing_is_left_to_settle(tmp_path, workflow, capsys):
    workflow.cells = 0
    simulate(write_study(tmp_path), 100, rounds=3)
    assert calls(tmp_path) == []
    assert "Nothing is left to settle" in capsys.readouterr().out


def test_resuming_keeps_to_the_hours_of_both_commands_together(tmp_path, workflow):
    interrupt(workflow, write_study(tmp_path), 3, 8, 2)
    assert len(kept(tmp_path)) == 12
    shutil.rmtree(tmp_path / "results")
    simulate(tmp_path, 8, 2)
    assert asked(tmp_path).run.tolist() == kept(tmp_path).run.tolist() == list(range(1, 17))
    assert read(tmp_path)[1] == []


def test_other_hours_bound_what_is_made_of_an_unfinished_round(tmp_path, workflow):
    interrupt(workflow, write_study(tmp_path), 1, 8)
    simulate(tmp_path, 1)
    assert kept(tmp_path).run.tolist() == list(range(1, 11))
    assert "yet to make 6 of its runs" in read(tmp_path)[1][0].cause


def test_runs_that_were_planned_for_other_speeds_are_not_made(tmp_path, workflow):
    interrupt(workflow, write_study(tmp_path), 1, 4)
    simulate(write_study(tmp_path, speeds=[8]), 4)
    runs = kept(tmp_path)
    assert runs.speed.tolist() == [5] * 4 + [8] * 4
    assert runs.run.tolist() == [1, 2, 3, 4, 9, 10, 11, 12]
    with pytest.raises(InputError, match="reverses every heading"):
        simulate(write_study(tmp_path, study={"zero_heading": "head"}), 4)


def test_a_run_that_always_crashes_is_isolated_and_stays_a_doubt(tmp_path, workflow, capsys):
    set_fault(write_study(tmp_path), "assert all(row['run'] != '3' for row in rows)")
    simulate(tmp_path, 6)
    assert kept(tmp_path).run.tolist() == [1, 2, *range(4, 13)]
    tries = asked(tmp_path).query("run == 3")
    assert (len(tries), tries.seed.nunique()) == (5, 1)  # among 6, among 2, and thrice alone
    assert "1-6.log" in capsys.readouterr().err
    shutil.rmtree(tmp_path / "results")
    [doubt] = open_doubts(tmp_path)
    assert (doubt.doubt, doubt.file) == ("crashed-run", f"{HOME}/failed-3-3.json")
    assert "AssertionError" in (tmp_path / HOME / "failed-3-3.log").read_text()

    accepted = [{"doubt": "crashed-run", "file": doubt.file, "reason": "A fault of the mesh."}]
    assert open_doubts(write_study(tmp_path, study={"accepted_doubts": accepted})) == []

    set_fault(write_study(tmp_path), "")
    simulate(tmp_path, 0.5)
    assert (len(kept(tmp_path)), read(tmp_path)[1]) == (12, [])


def test_a_command_that_always_fails_stops_early_and_leaves_no_lasting_doubt(tmp_path, workflow):
    set_fault(write_study(tmp_path, batch_size=2, retries=1), "sys.exit('No licence.')")
    with pytest.raises(batches.CampaignStopped, match="No licence"):
        simulate(tmp_path, 12, rounds=2)
    assert len(calls(tmp_path)) == 4 + 2 * 2  # batches, then one run in each sea, twice
    set_fault(write_study(tmp_path), "")
    simulate(tmp_path, 12, rounds=2)
    assert (len(kept(tmp_path)), read(tmp_path)[1]) == (24, [])
    assert not list((tmp_path / HOME).glob("failed-*"))


def test_crashes_in_the_highest_sea_do_not_stop_the_others(tmp_path, workflow):
    write_study(tmp_path, batch_size=1, retries=0)
    set_fault(tmp_path, "assert rows[0]['hs'] != '10'")
    simulate(tmp_path, 4)
    assert kept(tmp_path).hs.tolist() == [5] * 4
    assert len(open_doubts(tmp_path)) == 4


def test_a_program_that_is_not_found_is_a_fault_of_the_config(tmp_path, workflow):
    write_study(tmp_path, command=["no-such-simulator", "{request}", "{output}"])
    with pytest.raises(InputError, match=r"config.yaml, line \d+: no-such-simulator cannot be run"):
        simulate(tmp_path, 100)
    assert open_doubts(tmp_path) == []


def test_a_job_that_the_cluster_kills_is_a_failed_batch(tmp_path, workflow, capsys):
    workflow.lose = ["1-2"]
    simulate(write_study(tmp_path), 2)
    assert "Its job was killed" in capsys.readouterr().err
    assert len(kept(tmp_path)) == 4


def test_a_job_that_the_cluster_refuses_is_no_failure_of_its_runs(tmp_path, workflow):
    workflow.lose, workflow.last_words = ["1-2", "3-4"], ""
    with pytest.raises(batches.CampaignStopped, match="did not finish"):
        simulate(write_study(tmp_path), 2)
    assert open_doubts(tmp_path) == []


def test_two_campaigns_cannot_run_at_once(tmp_path):
    (write_study(tmp_path) / "archives/campaign").mkdir(parents=True)
    with FileLock(tmp_path / "archives/campaign/.lock"), pytest.raises(InputError, match="Another"):
        simulate(tmp_path, 4)
