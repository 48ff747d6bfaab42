"""A 5-day passage with 40 departures, against decoding the fields that it needs.

python benchmarks/passage.py results/atlas/cutter.nc --loading departure [--forms FORM ...]

Each form is a generated global forecast at 0.25°, of 80 steps, in up to 1 GB of a temporary folder.
`ecmwf`, `netcdf` and `gfs` have a wind sea and three swells, and `total` has only the total sea.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import eccodes
import h5py
import netCDF4
import numpy as np
import psutil

TARGET_RATIO, TARGET_MB = 2.0, 1000
STEPS, HOURS_APART, DISTINCT = 80, 3, 4  # the steps repeat, so that few need to be packed
LAT, LON = np.linspace(90, -90, 721), np.arange(1440) / 4
ROUTE = "name,lat,lon\nA,48,-10\nB,46,-30\nC,41,-51\n"  # just under 1,800 miles
KNOTS, START = 15, "2024-01-10T00:00Z"

_SWELLS = [f"swh{n} mwp{n} mwd{n}" for n in (1, 2, 3)]
ECMWF = " ".join(["swh pp1d mwd shww mpww mdww", *_SWELLS]).split()
GFS = ("swh perpw dirpw shww mpww wvdir" + " shts mpts swdir" * 3).split()
NEEDED = [0, *range(3, 15)]  # the total sea's period and direction add nothing to its parts


def fields(step: int) -> list[np.ndarray]:
    """Smooth weather with a little noise, a quarter of it land, and swells that come and go."""
    random, lat, lon = np.random.default_rng(step), np.radians(LAT)[:, None], np.radians(LON)

    def weather() -> np.ndarray:
        up, along, phase = random.integers(8, 20), random.integers(8, 20), random.uniform(0, 6, 2)
        smooth = np.sin(up * lat + phase[0]) * np.sin(along * lon + phase[1])
        return smooth + random.normal(0, 0.003, smooth.shape)

    land, parts = (np.abs(LON - 100) < 45) | (LAT[:, None] < -80), []
    for hs, tp, waves_from in [(4.5, 9, 270), (2.5, 12, 320), (1.2, 13, 190), (0.5, 10, 60)]:
        height = hs * (1 + (0.5 if hs > 2 else 1.5) * weather())
        sea = height, tp + weather(), (waves_from + 50 * weather()) % 360
        parts += [np.where(land | (height < 0.05), np.nan, each) for each in sea]
    total = np.where(land, np.nan, np.sqrt(np.nansum(np.square(parts[::3]), axis=0)))
    return [total, *parts[1:3], *parts]


def grib_handle(form: str, place: int, values: np.ndarray) -> int:
    """Packed as the centre packs them: ECMWF by CCSDS, and GFS-Wave by JPEG 2000."""
    keys = {"tablesVersion": 33, "shortName": (GFS if form == "gfs" else ECMWF)[place]}
    keys |= {"dataDate": 20240110, "dataTime": 0, "Ni": len(LON), "Nj": len(LAT)}
    for end, at in (("First", 0), ("Last", -1)):
        keys[f"latitudeOf{end}GridPointInDegrees"] = LAT[at]
        keys[f"longitudeOf{end}GridPointInDegrees"] = LON[at]
    keys |= {f"{axis}DirectionIncrementInDegrees": 0.25 for axis in "ij"}
    keys |= {"centre": "kwbc"} if form == "gfs" else {}
    if form == "gfs" and place >= 6:
        keys |= {"typeOfFirstFixedSurface": 241, "scaleFactorOfFirstFixedSurface": 0}
        keys |= {"scaledValueOfFirstFixedSurface": place // 3 - 1}
    handle = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
    for key, value in (keys | {"bitsPerValue": 12, "bitmapPresent": 1}).items():
        eccodes.codes_set(handle, key, value)
    eccodes.codes_set_values(handle, np.nan_to_num(values, nan=9999).ravel())
    eccodes.codes_set(handle, "packingType", "grid_jpeg" if form == "gfs" else "grid_ccsds")
    return handle


def write_grib(path: Path, form: str) -> None:
    with path.open("wb") as stream:
        for first in range(DISTINCT):
            held = fields(first)[: 3 if form == "total" else None]
            handles = [grib_handle(form, *each) for each in enumerate(held)]
            for step in range(first, STEPS, DISTINCT):
                for handle in handles:
                    eccodes.codes_set(handle, "step", step * HOURS_APART)
                    stream.write(eccodes.codes_get_message(handle))
            for handle in handles:
                eccodes.codes_release(handle)


def write_netcdf(path: Path) -> None:
    """In 16 bits and deflated, a step to a chunk."""
    axes = {"time": np.arange(STEPS) * HOURS_APART, "latitude": LAT, "longitude": LON}
    with netCDF4.Dataset(path, "w") as root:
        for name, values in axes.items():
            root.createDimension(name, len(values))
            root.createVariable(name, "f8", name)[:] = values
        root["time"].units = "hours since 2024-01-10"
        for name in ECMWF:
            packing = {"zlib": True, "complevel": 1, "chunksizes": (1, len(LAT), len(LON))}
            variable = root.createVariable(name, "i2", tuple(axes), fill_value=-1, **packing)
            variable.scale_factor = 0.02 if name.startswith(("mwd", "md")) else 0.002
        for step in range(DISTINCT):
            for name, values in zip(ECMWF, fields(step), strict=True):
                root[name][step] = np.ma.array(np.nan_to_num(values), mask=np.isnan(values))
    with h5py.File(path, "r+") as root:
        for name in ECMWF:
            for step in range(DISTINCT, STEPS):
                _, chunk = root[name].id.read_direct_chunk((step % DISTINCT, 0, 0))
                root[name].id.write_direct_chunk((step, 0, 0), chunk)


def decoded(path: Path, form: str) -> Iterator[np.ndarray]:
    """Each field that is needed, by the format's own library and nothing else."""
    if form == "netcdf":
        with netCDF4.Dataset(path) as root:
            yield from (root[ECMWF[place]][step] for place in NEEDED for step in range(STEPS))
        return
    with path.open("rb") as stream:
        for number in range(STEPS * (3 if form == "total" else len(ECMWF))):
            handle = eccodes.codes_grib_new_from_file(stream)
            if form == "total" or number % len(ECMWF) in NEEDED:
                yield eccodes.codes_get_values(handle)
            eccodes.codes_release(handle)


def sailed(arguments: list[object], output: Path) -> tuple[float, float, float]:
    """The whole command's seconds by the clock, its CPU seconds, and its peak memory in MB."""
    command = [sys.executable, "-m", "capsize_atlas", "passage", *map(str, arguments), "--json"]
    start, cpu, peak = time.perf_counter(), 0.0, 0
    with output.open("wb") as stream, psutil.Popen(command, stdout=stream) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak, cpu = max(peak, process.memory_info().rss), sum(process.cpu_times()[:2])
            time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, cpu, peak / 1e6


def measure(form: str, atlas: Path, options: list[str], folder: Path) -> bool:
    forecast, route, output = folder / form, folder / "route.csv", folder / "answer.json"
    route.write_text(ROUTE, encoding="utf-8")
    if not forecast.exists():
        write_netcdf(forecast) if form == "netcdf" else write_grib(forecast, form)
    start, start_cpu = time.perf_counter(), time.process_time()
    count = sum(1 for _ in decoded(forecast, form))
    bare, bare_cpu = time.perf_counter() - start, time.process_time() - start_cpu
    schedule = ["--depart", START, "--speed", KNOTS]
    seconds, cpu, peak = sailed([atlas, route, forecast, *schedule, *options], output)
    answer = json.loads(output.read_text(encoding="utf-8"))
    print(
        f"{form}: {forecast.stat().st_size / 1e6:,.0f} MB; {answer['hours']:.0f} hours, "
        f"{len(answer['departures'])} departures, upper bound {answer['upper']:.2g}\n"
        f"  Decoding {count:,} fields: {bare:.1f} s ({bare_cpu:.1f} CPU s)\n"
        f"  The whole command: {seconds:.1f} s ({cpu:.1f} CPU s), {peak:.0f} MB "
        f"(at most {TARGET_MB})\n"
        f"  Ratio {seconds / bare:.2f} (at most {TARGET_RATIO}), and {cpu / bare_cpu:.2f} by CPU"
    )
    return seconds / bare <= TARGET_RATIO and peak < TARGET_MB


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("atlas", type=Path)
    parser.add_argument("--loading")
    forms = ["ecmwf", "netcdf", "total", "gfs"]
    parser.add_argument("--forms", nargs="+", choices=forms, default=forms[:3])
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the forecasts")
    asked, met = parser.parse_args(), []
    options = ["--loading", asked.loading] if asked.loading else []
    for form in asked.forms:
        with tempfile.TemporaryDirectory() as folder:
            met.append(measure(form, asked.atlas, options, asked.keep or Path(folder)))
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
