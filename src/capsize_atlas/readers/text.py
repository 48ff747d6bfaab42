"""Bytes and text from users' files, whatever their compression, encoding and line ends."""

import codecs
import gzip
import io
import re
import zlib
from contextlib import suppress
from pathlib import Path

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits

GZIP_MAGIC = b"\x1f\x8b"
NETCDF_MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n")

_MARKS = [  # UTF-32 first, as its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_NON_LATIN_WORD = re.compile(rb"[\x80-\xff]{3}|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z])")


def read_text(path: Path, name: str, encoding: str | None = None) -> str:
    """The text of a plain or gzipped file. `name` is how messages call it."""
    return decode(read_bytes(path, name), name, encoding)


def read_bytes(path: Path, name: str) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    return gunzip(read_stored(path, name), name)


def read_stored(path: Path, name: str) -> bytes:
    """The bytes of a file as they are on disk."""
    try:
        refuse_if_large(path.stat().st_size, name)
        return path.read_bytes()
    except OSError as error:
        raise unreadable(name, error) from None


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(Problem(name, None, f"it cannot be read: {error.strerror or error}."))


def refuse_if_large(size: int, name: str) -> None:
    if size > limits.FILE_BYTES:
        cause = f"it holds more than {limits.FILE_BYTES:,} bytes, the limit for one file."
        raise InputError(Problem(name, None, cause, "Split it into several files."))


def gunzip(data: bytes, name: str) -> bytes:
    """`data` itself, or what it holds if it is gzipped."""
    if not data.startswith(GZIP_MAGIC):
        return data
    with suppress(zlib.error):  # one whole member of modest size, as most are, is quicker so
        member = zlib.decompressobj(16 + zlib.MAX_WBITS)
        whole = member.decompress(data, min(2**24, limits.FILE_BYTES))
        if member.eof and not member.unused_data:
            return whole
    unpacked = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while block := stream.read(2**22):
                refuse_if_large(unpacked.tell() + len(block), name)
                unpacked.write(block)
    except (OSError, EOFError, zlib.error) as error:
        cause = f"the gzip file is damaged or cut short ({error})."
        raise InputError(Problem(name, None, cause, "Copy or fetch it again.")) from None
    return unpacked.getvalue()


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with `\\n` line ends and no byte-order mark.

    Unicode is recognised. Anything else is read as `encoding`, or failing that as the likeliest
    code page. A wrong guess cannot change a number or a separator, which all code pages share.
    """
    marked = unicode_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            cause = f"it begins as {marked.upper()} text, but is damaged at byte {error.start}."
            raise InputError(Problem(name, None, cause, "Save it again as UTF-8.")) from None
        data = data.removeprefix(codecs.BOM_UTF8)
        text = data.decode(encoding or _likeliest_code_page(data), errors="replace")
    text = tidy(text)
    if (position := text.find("\0")) >= 0:
        cause = "it holds a zero byte, so it is not a text file, or is damaged."
        raise InputError(Problem(name, text.count("\n", 0, position) + 1, cause))
    return text


def tidy(text: str) -> str:
    """Without byte-order marks (joined files have several), DOS's end mark or carriage returns."""
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def unicode_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or the pattern of zero bytes shows it."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in [(odd, even, "utf-16-le"), (even, odd, "utf-16-be")]:
        if zeros.count(0) > len(zeros) / 2 and 0 not in letters:
            return encoding
    return None


def looks_latin(data: bytes) -> bool:
    """Whether bytes beyond ASCII stand as accents and signs do, and not as whole words."""
    return not _NON_LATIN_WORD.search(data)


def _likeliest_code_page(data: bytes) -> str:
    sample = b"\n".join(line for line in data[: 2**20].splitlines() if not line.isascii())
    if looks_latin(sample):
        return "cp1252"
    import charset_normalizer  # slow to import, and seldom needed

    best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
