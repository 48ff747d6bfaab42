"""The last step of every build: check that its outputs agree, write the manifest, and publish."""

import shutil
import threading
from contextlib import suppress
from pathlib import Path

from capsize_atlas.audit.manifest import manifest_of
from capsize_atlas.audit.records import Records, altered, find_record, folder_of, records_behind
from capsize_atlas.build.build import Build, Named, is_current
from capsize_atlas.build.publishing import Finished, Receipt, publish, results_digest
from capsize_atlas.build.tasks import logged, scratch_folder
from capsize_atlas.core import layout
from capsize_atlas.core.digests import file_digest
from capsize_atlas.core.problems import InputError, Problem

_ONE_AT_A_TIME = threading.Lock()  # both targets may be asked for at once


def publish_results(build: Build, inputs: Named, params: Named, target: str, log: Named) -> None:
    """It runs in Snakemake's own process, which an interruption lets finish this."""
    folder, finished = build.folder, list(map(str, inputs))
    with _ONE_AT_A_TIME, logged(folder / log[0]), scratch_folder(folder) as scratch:
        # A site that is still current is kept, whatever the target.
        if target == "site" or not build.has_published("site"):
            records = records_behind(folder, finished)
            _require_current(build, records)
            manifest = scratch / "new.json"
            manifest.write_bytes(
                manifest_of(build.study, records, build.overrides.values).to_bytes()
            )
            files = _finished(folder, records)
            files[layout.MANIFEST.name] = Finished(manifest, file_digest(manifest))
            publish(folder / layout.RESULTS, files, scratch)
            _remove_departed(build)
        receipt = Receipt(
            build=params.build, results=results_digest(folder), state=params.state, inputs=finished
        )
        (folder / layout.receipt(target)).write_bytes(receipt.model_dump_json().encode())


def _require_current(build: Build, records: Records) -> None:
    now = Build(build.folder, build.overrides)
    if now.whole != build.whole or any(map(now.files.changes, records.values())):
        cause = "An input changed while the build ran, so nothing was published."
        raise InputError(Problem("", None, cause, "Build again."))
    for job, record in records.items():
        made_from = {file: records[folder_of(file)].outputs.get(file) for file in record.inputs}
        if not is_current(record, now.whole) or made_from != record.inputs:
            raise altered(
                f"{job}/{layout.RECORD}", "this job is out of date, but was not run again."
            )
        for output in record.published:
            if file_digest(build.folder / output) != record.outputs[output]:
                raise altered(output, "it was changed after its job wrote it.")


def _finished(folder: Path, records: Records) -> dict[str, Finished]:
    files = {}
    for record in records.values():
        for output, place in record.published.items():
            if not place.endswith("/"):
                files[place] = Finished(folder / output, record.results[place])
                continue
            members = record.results.keys() - set(record.published.values())
            for name in members:
                files[name] = Finished(
                    folder / output, record.results[name], name.removeprefix(place)
                )
    return files


def _remove_departed(build: Build) -> None:
    """The outputs and logs of ships, loadings and buoys that the study no longer has."""
    subjects = [{}, *({"ship": name} for name in build.study.ships)]
    subjects += [{"ship": ship, "loading": name} for ship, name, _ in build.study.loadings()]
    subjects += [{"buoy": name} for name in build.study.buoys]
    for path in list((build.folder / layout.WORK).glob(f"[!.]*/**/{layout.RECORD}")):
        if (record := find_record(path.parent)) and record.names not in subjects:
            shutil.rmtree(path.parent, ignore_errors=True)
            (build.folder / record.log).unlink(missing_ok=True)
            for parent in (path.parents[1], (build.folder / record.log).parent):
                with suppress(OSError):  # unless it is empty
                    parent.rmdir()
