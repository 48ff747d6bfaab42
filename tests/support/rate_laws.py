"""Stand-ins for a fitted model, whose rates are known in closed form."""

import numpy as np
import xarray as xr

from capsize_atlas.estimators.interface import Evidence

SPEEDS, HEADINGS = [5.0, 15.0], [0.0, 30.0, 60.0, 90.0, 120.0, 150.0, 180.0]


def model(law, spread=1.0, speeds=SPEEDS, headings=HEADINGS):
    """`law(hs, tp, speed, heading)` per hour, bounded by a factor `spread` either way.

    Seas above 8 m count as extrapolated.
    """

    def predict(hs, tp):
        shape = (len(hs), len(speeds), len(headings))
        hs, tp = (np.asarray(each, float)[:, None, None] for each in (hs, tp))
        rate = np.broadcast_to(law(hs, tp, np.array(speeds)[:, None], np.array(headings)), shape)
        evidence = np.where(hs > 8, Evidence.EXTRAPOLATED, Evidence.INTERPOLATED)
        values = {"rate": rate, "rate_lower": rate / spread, "rate_upper": rate * spread}
        values["evidence"] = np.broadcast_to(evidence, shape)
        return xr.Dataset(
            {name: (("sea", "speed", "heading"), each) for name, each in values.items()},
            {"speed": speeds, "heading": headings},
        )

    return predict


def constant(rate, **options):
    return model(lambda *_: rate, **options)
