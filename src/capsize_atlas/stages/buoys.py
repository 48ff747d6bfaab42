"""Each buoy's merged record and its storms."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from capsize_atlas.build.job import Job
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.core.storage import save_json
from capsize_atlas.readers.buoys import downloads
from capsize_atlas.readers.buoys.station import StationRecord, read_station
from capsize_atlas.readers.config import config_problem
from capsize_atlas.readers.sources import Sources
from capsize_atlas.readers.text import unreadable
from capsize_atlas.risk.record import peak_periods, time_text
from capsize_atlas.risk.storms import find_storms, storm_names, storm_on
from capsize_atlas.sea.spectra import period_ratio
from capsize_atlas.study.buoys import Buoy


def read_record(job: Job) -> None:
    name, buoy = job.buoy_name, job.buoy
    if buoy.synthetic is not None:
        files = {"synthetic record": job.input("synthetic")}
    else:
        if buoy.station:
            downloads.download_missing(job.sources, buoy.station, buoy.years)
        files = files_of(name, buoy, job.sources)
    station = read_station(files, buoy, job.study.spectrum.enhancement)
    job.warn(*station.warnings, *open_years(buoy, job.sources))
    tp_per_tz = period_ratio("tz", job.study.spectrum.enhancement)
    record = station.record.assign(tp=peak_periods(station.record, tp_per_tz))
    record.to_parquet(job.output["record"])
    named_storms(name, buoy, replace(station, record=record), job.sources).to_parquet(
        job.output["storms"]
    )
    save_json(_about(station), job.output["about"])


class Recorded(NamedTuple):
    """The outputs of `read_record`, less its description."""

    record: pd.DataFrame  # with Tp filled in wherever it can be
    storms: pd.DataFrame  # those of `find_storms`, with `name`

    @classmethod
    def of_buoys(cls, job: Job) -> dict[str, "Recorded"]:
        """From a rule's inputs `records` and `storms`, by the buoy's name."""
        storms = job.by_subject("storms")
        return {
            subject[0]: cls(pd.read_parquet(record), pd.read_parquet(storms[subject]))
            for subject, record in job.by_subject("records").items()
        }


def files_of(name: str, buoy: Buoy, sources: Sources) -> dict[str, Path]:
    """The buoy's own files and those downloaded so far, noted for the audit."""
    matches = [sources.match(pattern) for pattern in buoy.files]
    problems = [
        config_problem(
            sources.folder,
            ("buoys", name, "files", place),
            f"no file matches {pattern}.",
            "Paths start at the study's folder, the one that holds config/.",
        )
        for place, pattern in enumerate(buoy.files)
        if not matches[place]
    ]
    if problems:
        raise InputError(*problems)
    matches += [downloads.cached(sources, buoy.station or "", year) for year in buoy.years]
    files = {sources.name(path): path for paths in matches for path in paths}
    for file, path in files.items():
        try:
            sources.use(path)
        except OSError as error:
            raise unreadable(file, error) from None
    return files


def open_years(buoy: Buoy, sources: Sources) -> list[Problem]:
    cause = "NDBC had not closed this year when it was downloaded, so it may be incomplete."
    folders = {
        sources.name(path.parent)
        for year in buoy.years
        for path in downloads.cached(sources, buoy.station or "", year)
    }
    remedy = "Delete the folder to download the year again."
    return [Problem(folder, None, cause, remedy) for folder in sorted(folders - {downloads.CACHE})]


def named_storms(name: str, buoy: Buoy, station: StationRecord, sources: Sources) -> pd.DataFrame:
    storms = find_storms(station.record, buoy.storm_threshold)
    problems = [
        config_problem(
            sources.folder,
            ("buoys", name, "storms", storm),
            f"the record has no Hs above {buoy.storm_threshold:g} m on {day}, the day of {storm}.",
            "Give a day on which it blew at this buoy, in UTC, or lower `storm_threshold`.",
        )
        for storm, day in buoy.storms.items()
        if storm_on(storms, day) is None
    ]
    if problems:
        raise InputError(*problems)
    return storms.assign(
        name=pd.Series(storm_names(storms, buoy.storms, station.stations), dtype="str")
    )


def _about(station: StationRecord) -> dict[str, object]:
    spikes = station.spikes.assign(time=station.spikes["time"].map(time_text))
    files, spikes_found = station.files.to_dict("records"), spikes.to_dict("records")
    return {"stations": station.stations, "files": files, "spikes": spikes_found}
