"""Formats that are not read, so that a refusal can name one and need not call the file damaged."""

from capsize_atlas.core.problems import InputError, Problem

_BEGINNINGS = {
    b"\xd0\xcf\x11\xe0": "in Excel's old xls format, or has a password",
    b"MATLAB 5.0 MAT-file": "a MATLAB file",
    b"MATLAB 7.3 MAT-file": "a MATLAB file",
    b"\x89HDF\r\n": "an HDF5 or NetCDF file",
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"PAR1\x15": "a Parquet file",
    b"ARROW1\0": "an Arrow or Feather file",
    b"\x93NUMPY": "a NumPy array",
    b"\x80\x04\x95": "a Python pickle",
    b"\x80\x05\x95": "a Python pickle",
    b"RDX3\n": "an R data file",
    b"X\n\0\0\0": "an R data file",
    b"SQLite format 3\0": "an SQLite database",
    b"TDSm": "a LabVIEW TDMS file",
    b"%PDF-": "a PDF document",
    b"7z\xbc\xaf": "packed with 7-Zip",
    b"Rar!\x1a": "packed with RAR",
    b"\xfd7zXZ": "compressed with xz",
    b"BZh91AY": "compressed with bzip2",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    b"version https://git-lfs": "a Git LFS pointer, in place of the file itself",
}


def refuse_foreign(data: bytes, name: str, remedy: str) -> None:
    for beginning, kind in _BEGINNINGS.items():
        if data.startswith(beginning):
            raise InputError(Problem(name, None, f"it is {kind}.", remedy, kind))
