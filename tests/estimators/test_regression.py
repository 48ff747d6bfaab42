import numpy as np
import pandas as pd
import pytest
from scipy import optimize
from scipy.integrate import quad
from support.runs import table

from capsize_atlas.estimators import regression, sailing_conditions
from capsize_atlas.estimators.interface import Case
from capsize_atlas.sea.dangerous_waves import log_dangerous_wave_rate
from capsize_atlas.sea.spectra import moment, to_peak_period
from capsize_atlas.study.methods import Methods, Spectrum

SPECTRUM = Spectrum(shortest_wave=2 * np.pi * 9.81 / 1.15**2 / 107)  # a cut-off of 1.15 rad/s
CASE = Case(length=107, capsize_angle=60, spectrum=SPECTRUM)
POOLED = Case(107, 60, spectrum=SPECTRUM, methods=Methods(pool_speeds=True))
SEAS = np.array([(6, 10), (7, 10), (8, 12), (9, 12), (10, 12), (10, 15), (12, 14)], float)
LOG_B1, B2 = np.log(0.02), 4.0


def true_rate(hs, tp):
    waves = log_dangerous_wave_rate(hs, tp, 15, 45, 1, 1.15)
    return np.exp(LOG_B1 + B2 * np.log(hs * 1.2957 / tp) + waves)


def archive(random, runs):
    hs, tp = np.repeat(SEAS, runs, axis=0).T
    time = random.exponential(3600 / true_rate(hs, tp))
    return table(hs=hs, tp=tp, capsize_time=np.where(time < 1800, time, np.nan))


@pytest.fixture(scope="module")
def table_1(shared):
    rows = pd.read_csv(shared / "reference/leadbetter-table1.csv")
    return rows.assign(tp=to_peak_period(rows.t1, "t1"))


def test_dangerous_wave_rate_matches_the_reference(table_1):
    logs = log_dangerous_wave_rate(table_1.hs, table_1.tp, table_1.speed, table_1.heading, 1, 1.15)
    assert np.exp(logs) == pytest.approx(table_1.dangerous_waves_per_hour, rel=0.01)


@pytest.mark.parametrize(("hs", "tp", "speed"), [(9, 11, 10), (3, 12, 0), (9, 11, 30)])
def test_dangerous_wave_rate_is_rices_formula(hs, tp, speed):
    m0, m2, m3, m4 = (moment(order, hs, tp, 1, 1.15) for order in (0, 2, 3, 4))
    along, slope_variance, cross = speed * 1852 / 3600, m4 / 9.81**2, m3 / 9.81
    # The slope, and the rate at which the surface rises past her.
    covariance = cross - along * slope_variance
    rise_variance = m2 - 2 * along * cross + along**2 * slope_variance
    matrix = np.array([[slope_variance, covariance], [covariance, rise_variance]])
    inverse = np.linalg.inv(matrix)

    def crossings(slope):
        def rising(rise):
            return rise * np.exp(-np.array([slope, rise]) @ inverse @ [slope, rise] / 2)

        return quad(rising, 0, 12, epsabs=0)[0] / (2 * np.pi * np.sqrt(np.linalg.det(matrix)))

    expected = 3600 * quad(crossings, 0.2, 0.4, epsabs=0)[0] / np.sqrt(2 * np.pi * m0)
    found = log_dangerous_wave_rate(hs, tp, speed, 0, 1, 1.15)
    assert found == pytest.approx(np.log(expected), abs=1e-4)


def test_regression_gives_all_24_rows_of_leadbetter_table_1(table_1):
    runs = np.rint(1000 / table_1.probability_per_hour)
    counts = table(**table_1[["hs", "tp", "speed", "heading"]], runs=runs, capsizes=1000)
    fitted = regression.fit(counts.assign(duration=3600.0), POOLED)
    rates = regression.predict(fitted, table_1.hs.to_numpy(), table_1.tp.to_numpy()).rate
    found = [
        rates[row.Index].sel(speed=row.speed, heading=row.heading).item()
        for row in table_1.itertuples()
    ]
    assert len(found) == 24
    assert np.abs(np.log10(found / table_1.probability_per_hour)).max() < 0.03


def test_fit_recovers_known_coefficients():
    fitted = regression.fit(archive(np.random.default_rng(0), 20_000), CASE)
    log_b1, b2 = regression.coefficients(fitted)
    assert log_b1.item() == pytest.approx(LOG_B1, abs=0.03)
    assert b2.item() == pytest.approx(B2, abs=0.15)


def test_line_and_errors_are_those_of_a_general_poisson_fit():
    x, log_waves = np.array([-0.3, -0.1, 0, 0.2]), np.log([900.0, 700, 800, 300])
    capsizes, design = np.array([2.0, 5, 9, 8]), np.vander(x, 2, increasing=True)
    root = optimize.root(lambda b: design.T @ (capsizes - np.exp(design @ b + log_waves)), [-4, 1])
    covariance = np.linalg.inv(design.T * np.exp(design @ root.x + log_waves) @ design)
    line = regression.fit_line(x, log_waves, capsizes)
    assert [line.level - line.exponent * line.centre, line.exponent] == pytest.approx(root.x)
    assert line.exponent_error**2 == pytest.approx(covariance[1, 1])
    at_zero = line.level_error**2 + (line.centre * line.exponent_error) ** 2
    assert at_zero == pytest.approx(covariance[0, 0])


@pytest.mark.slow
def test_interval_covers_the_true_rate_of_a_milder_sea():
    random, hs, tp = np.random.default_rng(2), np.array([5.0]), np.array([11.0])
    runs = pd.concat(archive(random, 100).assign(trial=trial) for trial in range(100))
    held = []
    for _, trial in runs.groupby("trial"):
        found = regression.predict(regression.fit(trial, CASE), hs, tp)
        held.append(found.rate_lower.item() < true_rate(5, 11) < found.rate_upper.item())
    assert 0.92 <= np.mean(held) < 1


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"hs": [8, 9, 10], "capsizes": 0}, sailing_conditions.NO_CAPSIZES),
        ({"capsizes": 5}, regression.ONE_SEAWAY),
        ({"hs": [6, 9], "tp": [8, 12], "capsizes": 5}, regression.ONE_SEAWAY),
        ({"hs": [8, 9, 10], "capsizes": [0, 0, 5]}, regression.ONE_END),
        ({"hs": [8, 9, 10], "capsizes": [1, 2, 5], "heading": 90}, regression.NOT_OVERTAKEN),
        ({"hs": [8, 9, 10], "capsizes": [0, 50, 50]}, sailing_conditions.NO_EXPOSURE),
    ],
)
def test_too_little_to_go_on_gives_nan_and_a_reason(columns, reason):
    fitted = regression.fit(table(runs=50, **columns), CASE)
    found = regression.predict(fitted, np.array([9.0]), np.array([12.0]))
    assert fitted.reason.item() == reason
    assert found.to_dataarray().isnull().all()


def test_pooled_speeds_lend_their_line_to_one_that_had_no_capsizes():
    runs = table(hs=[8, 9, 10] * 2, speed=[5] * 3 + [15] * 3, runs=50, capsizes=[0, 0, 0, 1, 3, 8])
    assert regression.fit(runs, CASE).exponent.notnull().squeeze().values.tolist() == [False, True]
    slow, fast = regression.fit(runs, POOLED).exponent.squeeze().values
    assert slow == fast
