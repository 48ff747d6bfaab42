import os
import shutil
import socket
from pathlib import Path

import pytest
from filelock import FileLock
from support import small_study
from support.command import run
from support.needs import reference_data
from support.speed import is_slow


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    for item in filter(is_slow, items):
        item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def no_downloads():
    """Point downloads at a loopback port that is held and refuses, so that none reaches NDBC."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("CAPSIZE_ATLAS_NDBC_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/")
        yield


@pytest.fixture(scope="session")
def shared():
    """The reference data beside the checkout, which is not distributed with it."""
    return reference_data()


def built_once(name, write, tmp_path_factory):
    """Build a study once for all of pytest's workers.

    To keep it between runs of pytest, name a folder in CAPSIZE_ATLAS_TEST_STUDIES.
    """
    base = tmp_path_factory.getbasetemp()
    for_all_workers = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    folder = Path(os.environ.get("CAPSIZE_ATLAS_TEST_STUDIES", for_all_workers)) / name
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            write(folder)
        result = run("build", folder)
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture(scope="session")
def built_small_study(tmp_path_factory):
    """The study of `support.small_study`, built. Copy it before changing anything."""
    return built_once("small-study", small_study.write_study, tmp_path_factory)


@pytest.fixture(scope="session")
def built_shared_study(shared, tmp_path_factory):
    """The three benchmark ships and 34 real buoy files, built. Copy it before changing anything."""

    def copy(folder):
        shutil.copytree(shared / "study", folder, copy_function=shutil.copyfile)
        for part in [folder, *folder.rglob("*/")]:
            part.chmod(0o755)

    return built_once("shared-study", copy, tmp_path_factory)


@pytest.fixture
def study(built_small_study, tmp_path):
    """A copy of the built small study, to change at will."""
    return shutil.copytree(built_small_study, tmp_path / "study")
