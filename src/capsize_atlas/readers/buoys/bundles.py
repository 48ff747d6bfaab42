"""Records in a zip file, as data portals send them."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace

from capsize_atlas.core.litter import is_litter
from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers.buoys.observations import NO_RECORD, NO_WAVES, Observations
from capsize_atlas.readers.text import gunzip, refuse_if_large
from capsize_atlas.readers.workbooks import ZIP_MAGIC, is_workbook

MOST_MEMBERS = 50_000

_MEMBER_MARK = b"PK\x01\x02"
_PAPERS = re.compile(
    r"(?i)(^|/)[^/]*(read.?me|licen[cs]e|metadata)[^/]*$|\.(pdf|png|jpe?g|html?|xml|json|md|docx?)$"
)


def read_members(
    data: bytes, name: str, read: Callable[[bytes, str], Observations]
) -> list[Observations]:
    """The record that a file is, or those that it holds if it is a zip file."""
    if not data.startswith(ZIP_MAGIC) or (members := _members(data, name)) is None:
        return [read(data, name)]
    parts, unread = list[Observations](), list[Problem]()
    for member, content in members.items():
        try:
            parts.append(read(gunzip(content, f"{name}/{member}"), f"{name}/{member}"))
        except InputError as error:
            if error.problems[0].kind not in (NO_WAVES, NO_RECORD):
                raise
            unread.append(error.problems[0])
    if not parts:
        raise InputError(*unread or [Problem(name, None, "the zip file holds no file of data.")])
    for each in unread:  # ERA5 sends the winds in a file of their own
        doubt = "" if each.cause.startswith("it has no wave data") else "unread-data"
        parts[0].warnings.append(replace(each, cause=f"{each.cause} It is not read.", doubt=doubt))
    return parts


def _members(data: bytes, name: str) -> dict[str, bytes] | None:
    """None of a workbook."""
    if data.count(_MEMBER_MARK) > MOST_MEMBERS:
        raise InputError(Problem(name, None, f"it holds over {MOST_MEMBERS:,} files, the limit."))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if is_workbook(archive):
                return None
            refuse_if_large(sum(each.file_size for each in archive.infolist()), name)
            members: dict[str, bytes] = {}
            for place, each in enumerate(archive.infolist(), 1):
                path = each.filename
                if not (each.is_dir() or is_litter(path) or _PAPERS.search(path)):
                    members[f"{path} ({place})" if path in members else path] = archive.read(each)
            return members
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        cause = f"the zip file or workbook cannot be unpacked ({error})."
        raise InputError(Problem(name, None, cause, "Fetch it again, or unpack it.")) from None
