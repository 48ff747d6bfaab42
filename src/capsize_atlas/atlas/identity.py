"""The digest by which an atlas is known, and by which an edit shows."""

import hashlib

import numpy as np
import xarray as xr

from capsize_atlas.core.digests import value_digest

IDENTITY_DIGITS = 12


def identity(atlas: xr.Dataset) -> str:
    """A short digest of every value and global attribute, for pages and booklets to quote."""
    content = {str(key): str(value) for key, value in atlas.attrs.items() if key != "identity"}
    for name, variable in atlas.variables.items():
        values = variable.values
        if values.dtype.kind in "biuf":  # NaN has many bit patterns, which differ by processor
            plain = np.where(np.isnan(values), -np.inf, values).astype("<f8")
            content[f"/{name}"] = hashlib.sha256(plain.tobytes()).hexdigest()
        else:
            content[f"/{name}"] = value_digest(values.astype(str).tolist())
    return value_digest(sorted(content.items()))[:IDENTITY_DIGITS]
