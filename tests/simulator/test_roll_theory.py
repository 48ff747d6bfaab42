from dataclasses import replace

import numpy as np
import pytest
from scipy import signal
from scipy.integrate import solve_ivp
from support.hulls import DRAUGHT, LENGTH, ROLL_PERIOD, linear_hull, linear_settings

from capsize_atlas.simulator.hull import Hull
from capsize_atlas.simulator.roll import integrate
from capsize_atlas.simulator.runs import Simulator, numbered_runs
from capsize_atlas.simulator.waves import Condition
from capsize_atlas.study.methods import Spectrum
from capsize_atlas.study.simulation import Simulation

pytestmark = pytest.mark.slow

NATURAL = 2 * np.pi / ROLL_PERIOD


def respond(hull, heel, crest=0.0, step=0.5):
    forcing = np.broadcast_arrays(heel, crest)
    columns = (np.array(part, np.float32).reshape(len(part), -1) for part in forcing)
    return integrate(hull, *columns, step).squeeze().astype(float)


def decay(hull, push, step=0.5):
    """Times and heights of the peaks after she is heeled for half a period and let go."""
    times = np.arange(0, 150, step)
    roll = respond(hull, push * (times < ROLL_PERIOD / 2), step=step)
    peaks = signal.find_peaks(roll)[0][1:]
    before, top, after = roll[peaks - 1], roll[peaks], roll[peaks + 1]
    shift = (before - after) / (before - 2 * top + after) / 2
    return times[peaks] + shift * step, top - (before - after) * shift / 4


def rolls(hull, condition, count, step=None):
    simulator = Simulator.of(hull, Spectrum())
    simulator = replace(simulator, step=step or simulator.step)
    runs = numbered_runs(condition, range(count), seed=0)
    return [outcome.roll.astype(float) for outcome in simulator.outcomes(runs)]


def table(hull, condition, count):
    return Simulator.of(hull, Spectrum()).table(numbered_runs(condition, range(count), seed=0))


def bretschneider(omega, hs, tp):
    peak = 2 * np.pi / tp
    return 5 / 16 * hs**2 * peak**4 / omega**5 * np.exp(-1.25 * (peak / omega) ** 4)


def slope_and_encounter(omega, speed, heading):
    """The slope that the hull feels per metre of wave, by quadrature along her."""
    k, along = omega**2 / 9.81, np.cos(np.radians(heading))
    x = (np.arange(200) + 0.5) / 100 - 1
    mean = np.cos(np.outer(k * along * LENGTH / 2, x)) @ (0.75 * (1 - x**2) / 100)
    return k * np.exp(-k * DRAUGHT / 2) * mean, omega - k * speed * 0.514444 * along


def linear_gain(frequency, damping):
    ratio = frequency / NATURAL
    return 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)


def test_free_roll_has_the_damped_period_and_the_logarithmic_decrement():
    times, heights = decay(linear_hull(linear_damping=0.05), push=0.05)
    assert np.diff(times).mean() == pytest.approx(ROLL_PERIOD / np.sqrt(1 - 0.05**2), rel=0.005)
    assert -np.polyfit(times, np.log(heights), 1)[0] == pytest.approx(0.05 * NATURAL, rel=0.005)


def test_quadratic_damping_adds_eight_thirds_of_its_coefficient_to_one_over_amplitude():
    _, heights = decay(linear_hull(linear_damping=0, quadratic_damping=0.3), push=0.1, step=0.25)
    assert np.diff(1 / heights).mean() == pytest.approx(8 / 3 * 0.3, rel=0.01)


def test_roll_in_beam_seas_has_the_linear_response_spectrum():
    records = np.radians(rolls(linear_hull(linear_damping=0.1), Condition(2, 10, 0, 90), 600))
    hertz, measured = signal.welch(records, fs=2, nperseg=1024)
    omega = 2 * np.pi * hertz
    band = (omega > 0.45) & (omega < 0.9)
    slope, _ = slope_and_encounter(omega[band], 0, 90)
    theory = (0.8 * slope * linear_gain(omega[band], 0.1)) ** 2 * bretschneider(omega[band], 2, 10)
    assert measured.mean(axis=0)[band] / (2 * np.pi) == pytest.approx(theory, rel=0.1)


@pytest.mark.parametrize(("speed", "heading"), [(0, 90), (15, 60), (20, 30), (10, 135)])
def test_significant_roll_under_way_is_that_of_linear_theory(speed, heading):
    omega, spacing = np.linspace(0.2, 3, 3000, retstep=True)
    slope, met = slope_and_encounter(omega, speed, heading)
    response = 0.8 * slope * np.sin(np.radians(heading)) * linear_gain(met, 0.1)
    variance = np.sum(response**2 * bretschneider(omega, 2, 10)) * spacing
    runs = table(linear_hull(linear_damping=0.1), Condition(2, 10, speed, heading), 100)
    assert runs.significant_roll.mean() == pytest.approx(2 * np.degrees(variance**0.5), rel=0.03)


def grows_on_regular_waves(hull, amplitude, frequency):
    times = np.arange(0, 1500, 0.25)
    crest = np.cos(np.outer(times, frequency)) * amplitude
    roll = np.abs(respond(hull, 1e-4 * (times < 3)[:, None], crest, step=0.25))
    return roll[-400:].max(axis=0) > roll[1000:1400].max(axis=0) * 1.5


def test_parametric_roll_starts_where_the_swing_in_gm_is_four_times_the_damping():
    """The tip of Mathieu's first zone of instability."""
    hull = linear_hull(swing=1, linear_damping=0.05)
    swings = 4 * 0.05 * np.array([0.95, 1.05])
    assert grows_on_regular_waves(hull, swings, [2 * NATURAL] * 2).tolist() == [False, True]


def test_undamped_mathieu_zone_lies_between_its_characteristic_curves():
    """With h the swing in GM, its edges are at 2ω(1 ± h/4) to first order."""
    hull = linear_hull(swing=0.1, linear_damping=0)
    frequencies = 2 * NATURAL * (1 + 0.1 / 4 * np.array([-1.15, -0.85, 0.85, 1.15]))
    assert grows_on_regular_waves(hull, 1, frequencies).tolist() == [False, True, True, False]


def test_large_roll_converges_at_second_order_on_an_independent_solution():
    heel = np.arange(0, 91, 0.5)
    curve = np.sin(np.radians(heel)) * (1 - np.radians(heel) ** 2 / 2)
    gz = {"heel": heel.tolist(), "calm": curve.tolist()}
    gz |= {"crest": (0.6 * curve).tolist(), "trough": (1.2 * curve).tolist()}
    settings = Simulation(**linear_settings(gz=gz, linear_damping=0.05, quadratic_damping=0.4))

    def forcing(time):
        return 0.15 * np.sin(0.45 * time), np.sin(0.7 * time)

    def equation(time, state):
        (angle, rate), (slope, crest) = state, forcing(time)
        arm = np.sin(angle) * (1 - angle**2 / 2) * (1 - crest * (0.4 if crest > 0 else 0.2))
        return rate, NATURAL**2 * (slope - arm) - 0.1 * NATURAL * rate - 0.4 * rate * abs(rate)

    seconds = np.arange(60)
    exact = solve_ivp(equation, (0, 60), (0, 0), t_eval=seconds, rtol=1e-8, atol=1e-10).y[0]
    assert np.abs(exact).max() > 0.5
    errors = []
    for step in (0.5, 0.25):
        hull = Hull(LENGTH, ROLL_PERIOD, 80, settings)
        roll = respond(hull, *forcing(np.arange(0, 60, step)), step=step)
        errors.append(np.abs(roll[:: round(1 / step)] - exact).max())
    assert errors[0] < 0.02
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.25)


def test_a_quarter_of_the_step_gives_the_same_roll_and_capsizes_in_the_same_seas():
    hull = linear_hull(swing=0.4, capsize_angle=38, quadratic_damping=0.3)
    coarse, fine = (rolls(hull, Condition(10.5, 11, 10, 60), 200, step) for step in (0.5, 0.125))
    largest = [np.array([np.abs(roll).max() for roll in runs]) for runs in (coarse, fine)]
    capsizes = [np.sum(peaks >= 38) for peaks in largest]
    assert capsizes[1] > 30
    assert capsizes[0] == pytest.approx(capsizes[1], rel=0.1)
    assert np.median(np.abs(largest[0] / largest[1] - 1)) < 0.015


def test_beam_wind_heels_her_to_leeward_by_its_arm_over_gm():
    hs = 0.06717 * 26**1.5  # the sea that goes with the reference wind
    (roll,) = rolls(linear_hull(wind_arm=0.1, effective_slope=1e-6), Condition(hs, 12, 0, 90), 1)
    assert roll.mean() == pytest.approx(np.degrees(0.1), rel=0.002)


def test_she_is_lost_on_a_crest_only_when_she_keeps_pace_with_it():
    hull = linear_hull(swing=1.2, capsize_angle=60, linear_damping=0.3)
    running, heading_in = (table(hull, Condition(9, 11, 22, angle), 40) for angle in (0, 180))
    assert running.capsize_time.count() > 20
    assert heading_in.max_roll.max() < 5


def test_head_seas_roll_her_parametrically_only_when_met_at_half_her_period():
    hull = linear_hull(swing=0.8, roll_period=14, quadratic_damping=0.3)
    tuned, fast = (table(hull, Condition(7, 9, speed, 180), 20) for speed in (4, 25))
    assert tuned.max_roll.median() > 25
    assert fast.max_roll.max() < 5


def test_broaches_come_at_rices_rate_and_with_no_warning_in_the_roll():
    """At low speed, as faster she meets steep waves in groups, of which only the first counts."""
    omega, spacing = np.linspace(0.2, 1.75, 3000, retstep=True)
    slope, met = slope_and_encounter(omega, 1, 0)
    density = slope**2 * bretschneider(omega, 8, 11) * spacing
    m0, m2 = density.sum(), (density * met**2).sum()
    trigger = 3.7 * m0**0.5
    per_second = np.sqrt(m2 / m0) / (2 * np.pi) * np.exp(-(3.7**2) / 2)

    hull = linear_hull(broaching_slope={0: 1.2 * trigger, 2: 0.8 * trigger})
    runs = table(hull, Condition(8, 11, 1, 0), 1500)
    exposure = runs.capsize_time.fillna(runs.duration).sum()
    assert runs.capsize_time.count() / exposure == pytest.approx(per_second, rel=0.15)
    assert runs.max_roll[runs.capsize_time.isna()].max() < 10
    assert (runs.wave_height / runs.wave_length).median() > trigger / np.pi
    assert table(hull, Condition(14, 11, 10, 180), 20).capsize_time.count() == 0
