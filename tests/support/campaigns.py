"""A study with a campaign and a stand-in for its simulator."""

import json
import time

import pandas as pd
import psutil

from capsize_atlas.readers.archives.batches import Cores
from capsize_atlas.readers.archives.catalogue import Catalogue
from capsize_atlas.readers.archives.loading import LoadingReader
from capsize_atlas.readers.config import load_study
from capsize_atlas.readers.findings import Findings
from capsize_atlas.readers.sources import Sources
from capsize_atlas.stages.runs import history_cache
from support import stand_in
from support.small_study import write_config

NAMES = ("cutter", "arrival")
HOME = "archives/campaign/cutter/arrival"
COMMAND = ["python", "-S", stand_in.__file__, "{request}", "{output}"]


def write_study(folder, loading=None, study=None, **campaign):
    campaign = {"speeds": [5, 15], "headings": [0, 45, 90, 180], "max_hs": 12} | campaign
    arrival = {"capsize_angle": 60, "roll_period": 11, "campaign": {"command": COMMAND} | campaign}
    ships = {"cutter": {"length": 90, "loadings": {"arrival": arrival | (loading or {})}}}
    grid = {"hs": [4, 8, 12], "tp": [9, 13]}
    write_config(
        folder, {"zero_heading": "following", "grid": grid, "ships": ships} | (study or {})
    )
    return folder


def set_fault(folder, code):
    (folder / "fault").write_text(code)


def calls(folder):
    path = folder / "calls.jsonl"
    return list(map(json.loads, path.read_text().splitlines())) if path.exists() else []


def asked(folder):
    """Every row of every request, in the order of the calls."""
    return pd.DataFrame([row for call in calls(folder) for row in call["rows"]]).astype(float)


def kept(folder):
    tables = [pd.read_csv(path) for path in folder.glob("archives/campaign/**/runs.csv")]
    return pd.concat(tables).sort_values("run", ignore_index=True) if tables else pd.DataFrame()


def read(folder, names=NAMES):
    """The runs that a build would count, and its warnings."""
    findings, catalogue = Findings(), Catalogue(Sources(folder), history_cache(folder, False))
    archive = LoadingReader(load_study(folder), *names, catalogue, Cores()).read(findings)
    return archive.runs, findings.warnings


def open_doubts(folder):
    return [each for each in read(folder)[1] if each.is_open_doubt]


def wait_until(condition):
    """The limit only keeps a broken test from hanging."""
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never happened")


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
