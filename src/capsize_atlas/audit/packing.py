"""A release: one zip of a study's results, config and manifest."""

import shutil
import zipfile
from pathlib import Path

from capsize_atlas.audit.holdings import MANIFEST, StudyFolder, member_name, nest, result_names
from capsize_atlas.readers.config import CONFIG_FILE

_UNIX, _READABLE_FILE = 3, 0o100644 << 16


def write_release(study: StudyFolder, path: Path, with_inputs: bool) -> None:
    """Dates and permissions are fixed, so that one build always packs to the same bytes."""
    inputs = list(study.manifest.inputs) if with_inputs else [CONFIG_FILE]
    root = nest(study.manifest) if with_inputs else ""
    with zipfile.ZipFile(path, "w") as archive:
        for name in dict.fromkeys([MANIFEST, *result_names(study.manifest), *inputs]):
            member = zipfile.ZipInfo(member_name(root, name))
            member.create_system, member.external_attr = _UNIX, _READABLE_FILE
            member.compress_type = zipfile.ZIP_DEFLATED
            member.file_size = (study.folder / name).stat().st_size  # decides on ZIP64
            with study.open(name) as source, archive.open(member, "w") as packed:
                shutil.copyfileobj(source, packed)
