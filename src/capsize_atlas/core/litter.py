"""Files that a file manager or an office program leaves beside those that it shows."""

import re

_LITTER = re.compile(
    r"(^|/)("
    r"(__MACOSX|\.AppleDouble|@eaDir)/"  # the last is a Synology server's
    r"|(\._|~\$|\.~lock)[^/]*$"  # macOS on a foreign disk; a file open in Excel or LibreOffice
    r"|(\.DS_Store|Icon\r|(eh)?Thumbs\.db|desktop\.ini|\.directory)$"
    r"|[^/]*:Zone\.Identifier$"  # Windows's mark on a download, once copied to Linux
    r")",
    re.IGNORECASE,
)


def is_litter(name: str) -> bool:
    """`name` is a path with forward slashes."""
    return _LITTER.search(name) is not None
