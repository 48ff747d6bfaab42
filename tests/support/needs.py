"""What a test needs from outside the repository."""

import os
from pathlib import Path

import pytest

BESIDE_THE_CHECKOUT = Path(__file__).parents[3] / "shared"


def require(available, reason):
    """For a program that can be installed: skip on a user's machine, and fail in CI."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def reference_data():
    """The folder of reference data. It is not distributed, so even CI may be without it."""
    if named := os.environ.get("CAPSIZE_ATLAS_SHARED"):
        if not Path(named, "study").is_dir():
            pytest.fail(f"CAPSIZE_ATLAS_SHARED names {named}, which holds no reference data")
        return Path(named).resolve()
    if not (BESIDE_THE_CHECKOUT / "study").is_dir():
        pytest.skip("the reference data is not in ../shared, nor named by CAPSIZE_ATLAS_SHARED")
    return BESIDE_THE_CHECKOUT
