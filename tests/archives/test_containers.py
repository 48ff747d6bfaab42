"""Zip and tar files, their limits, the cache and the cores."""

import gzip
import io
import tarfile
import zipfile

import pytest
from support.archives import PATTERN, assert_same_runs, history, read, refusal

from capsize_atlas.readers import limits
from capsize_atlas.readers.archives import batches, containers
from capsize_atlas.stages.runs import helpers

pytestmark = pytest.mark.slow

FILES = {
    f"Hs7_Tp10/V5_H{heading}_1.dat": history(20 + heading / 10, 150, capsize).encode()
    for heading, capsize in [(0, None), (30, 100), (60, None)]
}
LOG = "hs,tp,speed,heading,series\n" + "".join(
    f"7,10,5,{30 * index},{name}\n" for index, name in enumerate(FILES)
)


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(files, compression=""):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode=f"w:{compression}") as archive:
        for name, content in files.items():
            info = tarfile.TarInfo(f"./{name}")
            if content is None:
                info.type, info.linkname = tarfile.SYMTYPE, "elsewhere"
            info.size = len(content or b"")
            archive.addfile(info, io.BytesIO(content or b""))
    return stream.getvalue()


@pytest.fixture(scope="module")
def loose(tmp_path_factory):
    return read(tmp_path_factory.mktemp("loose"), FILES, [PATTERN])[0]


PACKED = {
    "runs.zip": zipped(FILES | {"__MACOSX/._x": b"\0", "Hs7_Tp10/.DS_Store": b"\0"}),
    "runs.tar": tarred(FILES),
    "runs.tgz": tarred(FILES, "gz"),
    "runs.tar.xz": tarred(FILES, "xz"),
    "no-suffix": zipped(FILES),
    "windows.zip": zipped({name.replace("/", "\\"): data for name, data in FILES.items()}),
    "gzipped.zip": zipped({f"{name}.gz": gzip.compress(data) for name, data in FILES.items()}),
    "nested.tar.gz": tarred({"inner.zip": zipped(FILES)}, "gz"),
}


@pytest.mark.parametrize("name", PACKED)
def test_packed_histories_give_the_same_runs_as_loose_ones(tmp_path, loose, name):
    runs, warnings = read(tmp_path, {name: PACKED[name]}, path_pattern=PATTERN)
    assert_same_runs(runs, loose, check_exact=True)
    assert not warnings


def test_pattern_may_lead_into_a_container(tmp_path, loose):
    assert_same_runs(read(tmp_path, {"a.zip": zipped(FILES)}, [f"*.zip/{PATTERN}"])[0], loose)


def test_table_names_histories_from_inside_or_beside_a_container(tmp_path, loose):
    inside = {"a.tgz": tarred(FILES | {"log.csv": LOG.encode(), "README": b"Runs"}, "gz")}
    runs, warnings = read(tmp_path, inside)
    assert_same_runs(runs, loose)
    assert warnings.startswith("a.tgz/README: it is not a run table")
    assert_same_runs(read(tmp_path, {"log.csv": LOG, "b.zip": zipped(FILES)})[0], loose)
    assert_same_runs(read(tmp_path, {"log.csv": LOG.replace("Hs7", "b.zip/Hs7")})[0], loose)


REFUSED = {
    "points outside it": ("a.zip", zipped({"../escaped.dat": b"1"})),
    "is a link": ("a.tar", tarred({"link.dat": None})),
    "not a zip file": ("a.zip", PACKED["runs.zip"][:-30]),
    "ended before": ("a.tgz", PACKED["runs.tgz"][:-30]),
    "mark of its end": ("a.tar", tarred({"a": b"1", "b": b"2"})[:1024]),
    "nested more than 3": (
        "a.zip",
        zipped({"b.zip": zipped({"c.zip": zipped({"d.zip": zipped(FILES)})})}),
    ),
    "holds no files": ("a.zip", zipped({})),
    "no run is found": ("a.zip", zipped({"README": "Runs"})),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_faulty_container_is_refused_and_nothing_is_unpacked(tmp_path, cause):
    name, content = REFUSED[cause]
    assert cause in refusal(tmp_path / "study", {name: content}, path_pattern=PATTERN)
    written = {path.name for path in tmp_path.rglob("*.*") if path.is_file()}
    assert written == {name, "config.yaml"}


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a.csv": data})])
def test_content_beyond_the_size_limit_is_refused(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    assert "more than 10,000 bytes" in refusal(tmp_path, {"big": pack(b"0" * 20_000)})


@pytest.mark.parametrize(
    ("lowered", "cause"),
    [
        ({"CONTAINER_MEMBERS": 2}, "more than 2 files"),
        ({"CONTAINER_BYTES": 900}, "or 900 bytes"),
        ({"CONTAINER_RATIO": 2, "FILE_BYTES": 10_000}, "more than 2 times its size"),
        ({"HISTORY_LINE_BYTES": 10}, "a line of more than 10 bytes"),
        ({"CELLS": 10}, "more than 10 cells"),
    ],
)
def test_input_past_a_limit_is_refused(tmp_path, monkeypatch, lowered, cause):
    for limit, value in lowered.items():
        monkeypatch.setattr(limits, limit, value)
    assert cause in refusal(tmp_path, {"a.zip": zipped(FILES), "log.csv": LOG})


@pytest.fixture
def reduced(monkeypatch):
    """The names of the histories that are parsed."""
    names, reduce = [], batches.reduce_history

    def noting(data, name, settings):
        names.append(name)
        return reduce(data, name, settings)

    monkeypatch.setattr(batches, "reduce_history", noting)
    return names


def test_only_changed_histories_are_reduced_again(tmp_path, loose, reduced):
    read(tmp_path, FILES, [PATTERN])
    reduced.clear()
    assert_same_runs(read(tmp_path, {}, [PATTERN])[0], loose, check_exact=True)
    changed = min(FILES)
    runs, _ = read(tmp_path, {changed: history(33, 150)}, [PATTERN])
    assert (reduced, runs.max_roll[0]) == ([changed], 33)


def test_changed_setting_or_edited_cache_is_not_trusted(tmp_path, loose):
    read(tmp_path, FILES, [PATTERN])
    for kept in (tmp_path / "results/cache").iterdir():
        kept.write_text(kept.read_text().replace("65.0", "66.0"))
    assert_same_runs(read(tmp_path, {}, [PATTERN])[0], loose)
    assert read(tmp_path, {}, [PATTERN], angle=25)[0].capsizes.tolist() == [0, 1, 1]


def test_unchanged_container_is_not_unpacked_again(tmp_path, loose, monkeypatch):
    read(tmp_path, {"a.tgz": PACKED["runs.tgz"]}, path_pattern=PATTERN)
    monkeypatch.delattr(containers, "_walk")
    assert_same_runs(read(tmp_path, {}, ["a.tgz"], path_pattern=PATTERN)[0], loose)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_two_cores_give_the_same_runs_as_one(tmp_path):
    files = {f"Hs7_Tp10/V5_H30_{run}.dat": history(30 + run / 3, 150) for run in range(60)}
    files["a.zip"] = zipped(FILES)
    with helpers(2) as cores:
        shared_out, _ = read(tmp_path / "two", files, cores=cores, path_pattern=PATTERN)
    assert shared_out.equals(read(tmp_path / "one", files, path_pattern=PATTERN)[0])
    assert len(shared_out) == 63
