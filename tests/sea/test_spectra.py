import numpy as np
import pytest
from scipy.integrate import quad

from capsize_atlas.sea.constants import GRAVITY, KNOT
from capsize_atlas.sea.encounter import encounter, regular_encounter_period
from capsize_atlas.sea.spectra import (
    covering_height,
    from_peak_period,
    moment,
    period_ratio,
    spectral_density,
    spectral_width,
    to_peak_period,
)
from capsize_atlas.sea.waves import buckley_height, buckley_period
from capsize_atlas.study.methods import Spectrum


@pytest.mark.parametrize(("kind", "ratio"), [("tz", 1.408), ("t1", 1.296), ("tm10", 1.167)])
def test_bretschneider_periods_have_their_textbook_ratios(kind, ratio):
    assert period_ratio(kind) == pytest.approx(ratio, abs=5e-4)


def test_bretschneider_width_is_0_425():
    assert spectral_width() == pytest.approx(0.425, abs=5e-4)


def test_jonswap_periods_have_their_textbook_ratios():
    assert period_ratio("tz", 3.3) == pytest.approx(1.286, abs=1e-3)
    assert period_ratio("t1", 3.3) == pytest.approx(1.199, abs=1e-3)


@pytest.mark.parametrize("gamma", [1, 3.3, 10])
def test_spectrum_has_the_variance_of_its_hs(gamma):
    variance = quad(spectral_density, 0, 60, args=(8, 12, gamma), points=[0.4, 0.52, 0.7, 2])[0]
    assert 4 * np.sqrt(variance) == pytest.approx(8, rel=1e-6)


@pytest.mark.parametrize("gamma", [1, 3.3])
@pytest.mark.parametrize("order", [-1, 0, 1, 2, 3, 4])
@pytest.mark.parametrize("cutoff", [0.45, 0.6, 1.15])
def test_moments_match_numerical_integration(order, gamma, cutoff):
    expected = quad(lambda omega: omega**order * spectral_density(omega, 8, 12, gamma), 0.1, cutoff)
    assert moment(order, 8, 12, gamma, cutoff) == pytest.approx(expected[0], rel=1e-6)


def test_default_cutoff_of_a_107_m_ship_is_1_15_rad_per_s():
    assert Spectrum().cutoff(107) == pytest.approx(1.15, abs=0.01)


def test_gamma_without_jonswap_is_refused():
    with pytest.raises(ValueError, match="unless shape is jonswap"):
        Spectrum(gamma=2)


def test_buckley_envelope_reaches_11_m_at_12_s():
    assert buckley_height(12) == pytest.approx(10.96, abs=0.01)
    assert buckley_period(10.96) == pytest.approx(12, abs=0.01)


@pytest.mark.parametrize(("tz", "published"), [(7.45, 14.03), (9.05, 14.74)])
def test_encounter_period_matches_sheinberg_table_1(tz, published):
    met = encounter(to_peak_period(tz, "tz"), 15, 45, gamma=1, cutoff=1.15)
    assert met.period == pytest.approx(published, abs=0.02)
    assert not met.keeps_pace


def test_overtaking_the_waves_gives_a_positive_period():
    celerity = GRAVITY * 5 / (2 * np.pi)
    assert regular_encounter_period(5, 2 * celerity / KNOT, 0) == pytest.approx(5)


def test_keeping_pace_gives_the_period_of_the_encountered_spectrum():
    celerity = GRAVITY * from_peak_period(10, "tz") / (2 * np.pi)
    omega = np.linspace(0.1, 1.15, 20_001)
    energy = spectral_density(omega, 1, 10)
    met_omega = omega - omega**2 * celerity / GRAVITY
    expected = 2 * np.pi * np.sqrt(energy.sum() / (met_omega**2 * energy).sum())
    met = encounter(10, celerity / KNOT, 0, gamma=1, cutoff=1.15)
    assert met.keeps_pace
    assert met.period == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("gamma", [1, 3.3, 7])
@pytest.mark.parametrize("tp", [2, 4, 4.9])
def test_the_covering_sea_is_the_least_with_as_much_energy_at_every_frequency(gamma, tp):
    omega, height = np.geomspace(0.7, 300, 20_000), covering_height(0.4, tp, 5, gamma)
    ratio = spectral_density(omega, 0.4, tp, gamma) / spectral_density(omega, height, 5, gamma)
    assert ratio.max() == pytest.approx(1, abs=2e-3)
    if gamma == 1:
        assert height == pytest.approx(0.4 * (5 / tp) ** 2)
