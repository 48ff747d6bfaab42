from support import small_study
from support.archives import configure, table, write
from support.command import run


def require(study, **requirement):
    risk = {"required": [{"criterion": "12-hour", "ships": ["cutter"], **requirement}]}
    small_study.write_config(study, small_study.config() | {"risk": risk})


def test_strict_fails_only_where_a_required_row_does_not_pass(study):
    # By the runs' own law, light capsizes about 8 times an hour on the quarter at Hs 10 m,
    # and less than once in 1e20 hours in head seas at Hs 4 m.
    require(study, scope="every-course", max_hs=10)
    assert run("build", study, "--target", "atlas").returncode == 0
    result = run("build", study, "--target", "atlas", "--strict")
    assert result.returncode == 1
    assert "light" in result.stderr

    require(study, scope="some-course", max_hs=4)
    assert run("build", study, "--target", "atlas", "--strict").returncode == 0


def test_open_doubt_stops_strict_until_the_config_accepts_it(tmp_path):
    write(tmp_path, table("9,12,0.3,45,1800,,31", "9,12,0.3,45,1800,612,66"))
    configure(tmp_path, ["runs.csv"])
    result = run("build", tmp_path, "--target", "atlas", "--strict")
    assert result.returncode == 1
    assert "speed-unit: runs.csv" in result.stderr

    with (tmp_path / "config/config.yaml").open("a") as config:
        config.write("accepted_doubts: [{doubt: speed-unit, file: runs.csv, reason: Hove to}]\n")
    assert run("build", tmp_path, "--target", "atlas", "--strict").returncode == 0
    assert "Hove to" in (tmp_path / "results/manifest.json").read_text()
