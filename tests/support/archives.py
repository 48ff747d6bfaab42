"""One loading's archives, read as a build reads them."""

import numpy as np
import pandas as pd
import pytest

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.archives.batches import Cores
from capsize_atlas.readers.archives.cache import Cache
from capsize_atlas.readers.archives.catalogue import Catalogue
from capsize_atlas.readers.archives.loading import LoadingReader
from capsize_atlas.readers.config import load_study
from capsize_atlas.readers.findings import Findings
from capsize_atlas.readers.sources import Sources
from support.small_study import write_config

HEADER = "hs,tp,speed,heading,duration,capsize_time,max_roll"
PATTERN = "Hs{hs}_Tp{tp}/V{speed}_H{heading}_{run}.dat"


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def configure(folder, archives, zero_heading="following", angle=60, roll_period=None, **reading):
    loading = {"archives": archives, "capsize_angle": angle, "roll_period": roll_period}
    ships = {"ship": {"length": 100, "loadings": {"deep": loading}}}
    write_config(folder, {"zero_heading": zero_heading, "ships": ships, "reading": reading})


def read_with_warnings(folder, files, archives=None, cores=None, **settings):
    """The runs and the warnings of `files`; all of them unless `archives` is given."""
    write(folder, files)
    configure(folder, archives or list(files), **settings)
    catalogue, findings = Catalogue(Sources(folder), Cache(folder / "results/cache")), Findings()
    reader = LoadingReader(load_study(folder), "ship", "deep", catalogue, cores or Cores())
    return reader.read(findings).runs, findings.warnings


def read(folder, files, archives=None, cores=None, **settings):
    """The runs, and the warnings as text."""
    runs, warnings = read_with_warnings(folder, files, archives, cores, **settings)
    return runs, "\n".join(map(str, warnings))


def doubts(folder, files, archives=None, **settings):
    """The names of the open doubts."""
    _, warnings = read_with_warnings(folder, files, archives, **settings)
    return {warning.doubt for warning in warnings if warning.is_open_doubt}


def refusal(folder, files, archives=None, **settings):
    with pytest.raises(InputError) as caught:
        read(folder, files, archives, **settings)
    return str(caught.value)


def table(*rows, header=HEADER):
    return {"runs.csv": "\n".join([header, *rows]) + "\n"}


def assert_same_runs(found, expected, **tolerance):
    places = ["source", "line"]
    pd.testing.assert_frame_equal(
        found.drop(columns=places), expected.drop(columns=places), **tolerance
    )


def motion(amplitude=20.0, end=600.0, capsize=None):
    """A roll of period 10 s, twice a second, which jumps to 65° and stops at `capsize`."""
    time = np.arange(0, (capsize or end) + 0.25, 0.5)
    roll = amplitude * np.sin(2 * np.pi * time / 10).round(4)
    if capsize:
        roll[-1] = -65
    return pd.DataFrame({"time [s]": time, "surge [m]": np.cos(time).round(3), "roll [deg]": roll})


def history(*arguments, **keywords):
    return motion(*arguments, **keywords).to_csv(index=False)
