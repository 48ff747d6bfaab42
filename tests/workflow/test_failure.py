from capsize_atlas.build.running import LOG, account_of_failure

TRACEBACK = 'Traceback (most recent call last):\n  File "site.py", line 3\nMemoryError\n'


def account(folder, log):
    (folder / LOG).parent.mkdir(parents=True)
    (folder / LOG).write_text(log)
    return account_of_failure(folder)


def test_a_fault_that_ten_jobs_share_is_told_once(tmp_path):
    told = account(tmp_path, f'Select jobs\n"""\n{TRACEBACK}"""\nError in rule\n' * 10)
    assert told == f"{TRACEBACK}\nThe log is at {tmp_path / LOG}"


def test_a_failure_outside_the_workers_shows_the_whole_log(tmp_path):
    assert "sbatch: not found" in account(tmp_path, "Select jobs\nsbatch: not found\n")
