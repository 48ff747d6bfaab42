"""Simulate the calibration fleet, fit the model's priors to it, and write them into the source.

    python benchmarks/fit_priors.py FOLDER

FOLDER keeps the fleet, as `calibration_fleet.py` makes it. The priors are those under which all the
ships' archives and true rates are most likely together, with a pull towards `starting_priors`.
"""

import argparse
from pathlib import Path

import calibration_fleet
import fleet
import numpy as np
import starting_priors
from fleet_evidence import evidence
from scipy import optimize
from threadpoolctl import threadpool_limits

from capsize_atlas.estimators.rare import fitted_priors, terms
from capsize_atlas.estimators.rare.priors import PER_UNIT, Prior, Priors

ROUNDS = 3  # of fitting every ship under the latest priors, and the priors to those fits
STEPS = 40  # of L-BFGS, in each
# How far each number is expected to move from the start, as a share of its term's starting spread.
LEEWAY = {"mean": 1.0, "ship": 0.5, "regional": 0.4, "local": 0.4, "decays": 1.0}
LOCAL_SHARE = 0.15  # of a term's regional spread, that counts as a local one for this
INFORMATION = {"mean": 2, "ship": 4, "regional": 8, "local": 8, "decays": 90}  # roughly, of a ship


def starting(of, rows, decays, free_tail):
    """With a factor for each regional or local part."""
    mean, ship, *parts = np.array([rows[name] for name in of], float).T
    regional, local = (np.diag(part)[:, part > 0] for part in parts)
    return Prior(of, mean, ship, regional, local, regional.max(axis=0), np.array(decays), free_tail)


START = Priors(
    starting(
        terms.ROLL, starting_priors.ROLL, starting_priors.ROLL_DECAYS, starting_priors.ROLL_TAIL
    ),
    starting(
        terms.SUDDEN,
        starting_priors.SUDDEN,
        starting_priors.SUDDEN_DECAYS,
        starting_priors.SUDDEN_TAIL,
    ),
)


def spreads(prior):
    """Of each term's ship-wide, regional and local parts."""
    return prior.ship, *(np.linalg.norm(part, axis=1) for part in (prior.regional, prior.local))


UNITS = [np.linalg.norm(spreads(prior), axis=0) for prior in START]


def principal(prior, metric, counts=(None, None)):
    """The same prior in the factors that move margins most, of which `counts` are kept."""
    factors = []
    for part, count in zip((prior.regional, prior.local), counts, strict=True):
        turned = part @ np.linalg.eigh(part.T @ metric @ part)[1][:, ::-1][:, :count]
        factors.append(turned * np.sign(turned.sum(axis=0)))
    return prior._replace(regional=factors[0], local=factors[1])


def roll_scales(start):
    """What each fitted number is measured against. Where that is 0, the number is held."""
    ship, regional, local = spreads(START.roll)
    return {
        "mean": UNITS[0],
        "ship": ship,
        "regional": np.outer(regional, np.ones(start.regional.shape[1])),
        "local": np.outer(np.hypot(local, LOCAL_SHARE * regional), np.ones(start.local.shape[1])),
        "decays": np.ones(3),
    }


def sudden_scales(start):
    """The fleet broaches in one way only, so it sets no correlation and no length scale."""
    own = {name: getattr(start, name) for name in ("ship", "regional", "local")}
    rice = np.not_equal(list(start.terms), "power")  # which its broaching follows exactly
    return {"mean": UNITS[1] * rice, **own, "decays": np.zeros(3)}


def most_likely(prior, start, scales, ships):
    strides = {
        name: scale / np.sqrt(LEEWAY[name] ** -2 + INFORMATION[name] * len(ships))
        for name, scale in scales.items()
    }
    edges = np.cumsum([stride.size for stride in strides.values()])

    def moved(steps):
        pairs = zip(strides.items(), np.split(steps, edges[:-1]), strict=True)
        return prior._replace(
            **{name: getattr(prior, name) + by * n.reshape(by.shape) for (name, by), n in pairs}
        )

    def cost(steps):
        trial = moved(steps)
        values, gradients = zip(*(ship.misfit(trial) for ship in ships), strict=True)
        total, slopes = sum(values), []
        for name, stride in strides.items():
            leeway = LEEWAY[name] * np.where(scales[name] > 0, scales[name], 1)
            off = (getattr(trial, name) - getattr(start, name)) / leeway
            total += (off**2).sum() / 2
            slopes.append(stride * (off / leeway + sum(each[name] for each in gradients)))
        return total, np.concatenate(slopes, axis=None)

    options = {"maxiter": STEPS, "ftol": 0}
    return moved(
        optimize.minimize(cost, np.zeros(edges[-1]), jac=True, method="L-BFGS-B", options=options).x
    )


def fit(folder, names=fleet.NAMES):
    priors = starts = START
    for number in range(ROUNDS):
        rolls, suddens = zip(
            *(evidence(folder, name, priors, UNITS) for name in names), strict=True
        )
        suddens = [
            each for each, n in zip(suddens, names, strict=True) if fleet.drawn(n).broaching_slope
        ]
        metrics = [np.mean([each.metric for each in ships], axis=0) for ships in (rolls, suddens)]
        if not number:
            roll = principal(START.roll, metrics[0], starting_priors.ROLL_FACTORS)
            priors = starts = START._replace(roll=roll)
        roll = most_likely(priors.roll, starts.roll, roll_scales(starts.roll), rolls)
        sudden = most_likely(priors.sudden, starts.sudden, sudden_scales(starts.sudden), suddens)
        priors = Priors(*map(finished, (roll, sudden), metrics))
    roll = finished(principal(priors.roll, metrics[0]), metrics[0])
    return Priors(
        widened(with_local(roll), START.roll), widened(uncleared(priors.sudden), START.sudden)
    )


def finished(prior, metric):
    sizes = np.sqrt(np.diag(prior.regional.T @ metric @ prior.regional))
    return prior._replace(ship=abs(prior.ship), decays=abs(prior.decays), regional_sizes=sizes)


def uncleared(sudden):
    """The fleet cannot say how likely a ship is to broach, so only her own runs may clear her."""
    fields = ("mean", "ship", "regional", "local", "regional_sizes")
    return sudden._replace(  # "constant" is the first term, and the first factor
        **{
            name: np.r_[getattr(START.sudden, name)[:1], getattr(sudden, name)[1:]]
            for name in fields
        }
    )


def with_local(roll):
    least = starting_priors.LEAST_LOCAL
    more = [[(name == own) * spread for own, spread in least.items()] for name in roll.terms]
    return roll._replace(local=np.c_[roll.local, more])


def widened(prior, start):
    least = starting_priors.LEAST_SHIP_SHARE * start.ship
    return prior._replace(ship=np.maximum(prior.ship, least))


def source(priors):
    lines = [
        '"""Written by `make priors`, in thousandths. `priors.Prior` says what they are."""',
        "",
    ]
    for mode, prior in priors._asdict().items():
        parts = {"ship": np.c_[prior.mean, prior.ship], "regional": prior.regional}
        parts["local"] = prior.local
        tables = {name: zip(prior.terms, rows, strict=True) for name, rows in parts.items()}
        tables["scales"] = [("sizes", prior.regional_sizes), ("decays", prior.decays)]
        lines.append(f"{mode.upper()}: dict[str, dict[str, tuple[int, ...]]] = {{")
        for title, rows in tables.items():
            lines.append(f'    "{title}": {{')
            for name, row in rows:
                if row.any():
                    lines.append(f'        "{name}": {tuple(round(PER_UNIT * x) for x in row)},')
            lines.append("    },")
        lines.append("}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with threadpool_limits(1):
        calibration_fleet.make(folder)
        Path(fitted_priors.__file__).write_text(source(fit(folder)), encoding="utf-8")
    print(f"Wrote {fitted_priors.__file__}")
