import numpy as np
import pytest
from scipy.integrate import dblquad

from capsize_atlas.sea.gaussian_waves import gaussian_waves
from capsize_atlas.sea.joint_density import height_length_shares, slope_shares
from capsize_atlas.sea.longuet_higgins import LonguetHiggins

pytestmark = pytest.mark.slow

G = 9.81
HS, TP, CUTOFF = 8.0, 12.0, 2.5
HEIGHTS = np.append(np.arange(0.0, 21), np.inf)
LENGTHS = np.append(np.arange(0.0, 400, 20), np.inf)
SLOPES = np.append(np.arange(0, 0.2, 0.01), np.inf)


@pytest.fixture(params=["longuet-higgins", "gaussian"])
def density(request):
    return gaussian_waves(1.0, CUTOFF) if request.param == "gaussian" else LonguetHiggins()


@pytest.mark.parametrize("gamma", [1, 3.3])
def test_joint_density_integrates_to_one(gamma):
    total, _ = dblquad(LonguetHiggins(gamma).density, 0, np.inf, 0, 7, epsabs=1e-6)
    assert total == pytest.approx(1, abs=1e-5)


def test_bins_hold_every_wave_once(density):
    assert height_length_shares(density, HS, TP, HEIGHTS, LENGTHS).sum() == pytest.approx(1)
    assert slope_shares(density, HS, TP, SLOPES).sum() == pytest.approx(1)


@pytest.mark.parametrize(("row", "column"), [(2, 2), (7, 6), (14, 8), (10, 3), (18, 17)])
def test_a_bin_holds_the_integral_of_eq_6(row, column):
    r = np.sqrt(2) * HEIGHTS[row : row + 2] / HS
    tau = np.sqrt(2 * np.pi * LENGTHS[column : column + 2] / G) / (TP / 1.2957)
    expected, _ = dblquad(LonguetHiggins().density, *tau, *r, epsabs=0)
    shares = height_length_shares(LonguetHiggins(), HS, TP, HEIGHTS, LENGTHS)
    assert shares[row, column] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("column", [1, 5, 12])
def test_a_bin_of_slope_holds_the_integral_of_eq_6(column):
    def tau_at(slope):
        return lambda r: np.sqrt(2 * np.pi * (r * HS / np.sqrt(2)) / slope / G) / (TP / 1.2957)

    expected, _ = dblquad(
        lambda tau, r: LonguetHiggins().density(r, tau),
        *(0, 6, tau_at(SLOPES[column + 1]), tau_at(SLOPES[column])),
    )
    shares = slope_shares(LonguetHiggins(), HS, TP, SLOPES)
    assert shares[column] == pytest.approx(expected, rel=0.005)


def test_waves_beyond_any_that_were_counted_are_rare_but_possible(density):
    shares = height_length_shares(density, 4, TP, HEIGHTS, LENGTHS).sum(axis=1)
    assert 0 < shares[16] < shares[12] < shares[8] < 1e-3


def counted_waves(gamma, records=400):
    """Height and length of up-crossing waves in sums of cosines, sharing no code with the table."""
    random, peak = np.random.default_rng(7), 2 * np.pi / TP

    def shape(omega):
        width = np.where(omega < peak, 0.07, 0.09)
        lift = gamma ** np.exp(-0.5 * ((omega / peak - 1) / width) ** 2)
        return lift * np.exp(-1.25 * (peak / omega) ** 4) / omega**5

    fine, step = np.linspace(0.1, 30, 300_000, retstep=True)
    omega, spacing = np.linspace(0.5 * peak, CUTOFF * peak, 1200, retstep=True)
    deviation = HS / 4 * np.sqrt(shape(omega) * spacing / (shape(fine).sum() * step))
    x = np.arange(0, 9000, 3.0)
    phase = np.outer(omega**2 / G, x)
    a, b = random.standard_normal((2, records, len(omega))) * deviation
    waves = []
    for surface in a @ np.cos(phase) + b @ np.sin(phase):
        ups = np.flatnonzero((surface[:-1] < 0) & (surface[1:] >= 0))
        at = x[ups] - 3 * surface[ups] / (surface[ups + 1] - surface[ups])
        waves += [
            (np.ptp(surface[ups[i] + 1 : ups[i + 1] + 1]), at[i + 1] - at[i])
            for i in range(len(ups) - 1)
            if at[i] < 8000  # or long waves would be lost at the record's end
        ]
    return np.array(waves).T


@pytest.mark.parametrize("gamma", [1.0, 3.3])
def test_gaussian_density_matches_waves_counted_in_an_independent_sea(gamma):
    height, length = counted_waves(gamma)
    heights, lengths = np.array([0, 2, 4, 6, 8, 10, 12, np.inf]), LENGTHS[[0, 3, 6, 9, 12, -1]]
    table = gaussian_waves(gamma, CUTOFF)
    for counted, shares in [
        (
            np.histogram2d(height, length, [heights, lengths])[0],
            height_length_shares(table, HS, TP, heights, lengths),
        ),
        (np.histogram(height / length, SLOPES)[0], slope_shares(table, HS, TP, SLOPES)),
    ]:
        expected = shares * len(height)
        assert np.all(np.abs(counted - expected) < 4 * np.sqrt(expected + 1) + 0.03 * expected)
        assert np.abs(counted - expected).sum() / 2 < 0.02 * len(height)
