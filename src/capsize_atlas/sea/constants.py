"""Physical constants and units."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

GRAVITY = 9.81  # m/s²
KNOT = 1852 / 3600  # m/s
HOUR = 3600.0  # s
STORM_THRESHOLD = 4.0  # m, where the WMO's "very rough" sea begins
