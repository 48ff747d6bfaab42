import hashlib
import os
import zipfile

import pandas as pd
import pytest
from support import small_study
from support.builds import build
from support.command import run
from support.forgery import forge


@pytest.fixture
def one_loading(tmp_path):
    """The least that builds, with its archive beside the study and not in it."""
    folder = tmp_path / "fleet/study"
    loading = small_study.loading("../archive.csv", 0.6)
    ships = {"cutter": {"length": 90, "loadings": {"light": loading}}}
    small_study.write_config(folder, small_study.config() | {"ships": ships, "buoys": {}})
    small_study.run_table(1).to_csv(folder.parent / "archive.csv", index=False)
    return folder


def packed(study, *options):
    result = run("pack", study, *options)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip().split("  ")


def test_verify_names_each_changed_missing_and_extra_file(study):
    assert run("verify", study).returncode == 0
    (study / "archives/deep-1.csv").write_text("changed")
    (study / "archives/deep-2.csv").write_text("extra")
    (study / "buoys/bank.txt").unlink()
    (study / "results/criteria.csv").write_text("changed")
    (study / "results/site/index.html").unlink()
    (study / "results/site/.hidden").write_text("extra")
    result = run("verify", study)
    assert result.returncode == 1
    assert result.stdout.splitlines()[:-1] == [
        "changed: archives/deep-1.csv",
        "missing: buoys/bank.txt",
        "changed: results/criteria.csv",
        "missing: results/site/index.html",
        "extra: archives/deep-2.csv",
        "extra: results/site/.hidden",
    ]
    assert run("pack", study).returncode == 1
    assert not list(study.glob("releases/*"))


def test_a_release_verifies_alone_and_says_that_inputs_were_not_checked(study, tmp_path):
    digest, release = packed(study)
    with open(release, "rb") as file:
        assert hashlib.file_digest(file, "sha256").hexdigest() == digest
    names = zipfile.ZipFile(release).namelist()
    assert {"config/config.yaml", "results/manifest.json", "results/atlas/cutter.nc"} < set(names)
    assert any(name.endswith(".pdf") for name in names)
    result = run("verify", release)
    assert result.returncode == 0
    assert digest in result.stdout
    assert "not checked: archives/deep-1.csv" in result.stdout
    assert "--with-inputs" in run("verify", release, "--rebuild").stderr
    assert packed(study, "--output", tmp_path / "again.zip")[0] == digest


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_a_file_slipped_into_a_release_is_found(study):
    _, release = packed(study)
    with zipfile.ZipFile(release, "a") as archive:
        archive.writestr("results/criteria.csv", "all pass")
        archive.writestr("other.txt", "")
    result = run("verify", release)
    assert result.returncode == 1
    assert "changed: results/criteria.csv" in result.stdout
    assert "extra: other.txt" in result.stdout


def test_what_is_no_study_or_release_is_refused(tmp_path):
    (tmp_path / "cut.zip").write_bytes(b"PK\x03\x04")
    for path in [tmp_path, tmp_path / "cut.zip", tmp_path / "absent.zip"]:
        result = run("verify", path)
        assert result.returncode == 2
        assert str(path) in result.stderr


def test_a_release_with_inputs_rebuilds_byte_for_byte(one_loading):
    build(one_loading)
    _, release = packed(one_loading, "--with-inputs")
    assert not any(".." in name for name in zipfile.ZipFile(release).namelist())
    (one_loading.parent / "archive.csv").unlink()
    result = run("verify", release, "--rebuild")
    assert result.returncode == 0, result.stdout + result.stderr
    assert "byte for byte" in result.stdout
    assert "same bytes" in result.stdout


def test_a_rebuild_on_another_processor_passes_but_not_with_another_verdict(one_loading):
    """OpenBLAS takes the kernels of an older processor, which round differently."""
    build(one_loading, "--target", "atlas")
    criteria = pd.read_csv(one_loading / "results/criteria.csv")
    forge(one_loading, "criteria.csv", criteria.to_csv(index=False, float_format="%.12e").encode())
    result = run(
        "verify", one_loading, "--rebuild", env=os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert "same within tolerance" in result.stdout

    forge(one_loading, "criteria.csv", criteria.assign(verdict="pass").to_csv(index=False).encode())
    result = run("verify", one_loading, "--rebuild")
    assert result.returncode == 1
    assert "beyond the tolerance in verdict" in result.stdout
