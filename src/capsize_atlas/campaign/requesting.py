"""From a plan to numbered and seeded runs, on record before any is made."""

from collections.abc import Container
from pathlib import Path

import pandas as pd

from capsize_atlas.campaign import store
from capsize_atlas.campaign.dispatch import campaign_of
from capsize_atlas.campaign.seeds import seed_of
from capsize_atlas.core import layout
from capsize_atlas.core.digests import value_digest
from capsize_atlas.readers.campaign.records import REQUESTS, Ledger, RequestedRun, Requests
from capsize_atlas.readers.sources import Sources
from capsize_atlas.sea.constants import HOUR
from capsize_atlas.study import Study

_DECIMALS = 6  # as the readers keep them
_SLACK = 1e-3  # s, for the rounding of sums


def all_ledgers(folder: Path) -> list[Ledger]:
    """Also those of loadings that the config no longer has."""
    homes = sorted(filter(Path.is_dir, (folder / layout.CAMPAIGN).glob("*/*")))
    return [Ledger.read(Sources(folder), home.relative_to(folder).as_posix()) for home in homes]


def last_run(folder: Path) -> int:
    return max((ledger.last_run for ledger in all_ledgers(folder)), default=0)


def request(
    folder: Path, study: Study, plan: pd.DataFrame, hours: float, taken: Container[int]
) -> list[RequestedRun]:
    """Ask for the plan's runs, and never for more than `hours`. No seed is one of `taken`."""
    number, seconds = last_run(folder), hours * HOUR + _SLACK
    asked: dict[tuple[str, str], list[RequestedRun]] = {}
    for row in plan.to_dict("records"):
        heading = _from_following(row["heading"], study)
        values = [row["hs"], row["tp"], row["speed"], heading, row["duration"]]
        rounded = [round(float(value), _DECIMALS) for value in values]
        for _ in range(min(int(row["runs"]), int(seconds // row["duration"]))):
            number, seconds = number + 1, seconds - row["duration"]
            run = RequestedRun._make([number, seed_of(number, taken), *rounded])
            asked.setdefault((row["ship"], row["loading"]), []).append(run)
    for names, runs in asked.items():
        ledger = Ledger.read(Sources(folder), layout.campaign_folder(*names))
        requests = Requests(
            last_run=runs[-1].run, design=_design(study, names), runs=ledger.untried + runs
        )
        store.save(requests, folder / ledger.folder / REQUESTS)
    return [run for runs in asked.values() for run in runs]


def withdraw_stale(folder: Path, study: Study, names: tuple[str, str], ledger: Ledger) -> int:
    """Take back the untried runs that were planned for other settings, and give their number.

    Those that have failed stay, since they may be capsizes.
    """
    if not ledger.untried or ledger.requests.design == _design(study, names):
        return 0
    store.save(Requests(last_run=ledger.last_run), folder / ledger.folder / REQUESTS)
    return len(ledger.untried)


def _design(study: Study, names: tuple[str, str]) -> str:
    ship, campaign = study.ships[names[0]], campaign_of(study, names)
    loading = ship.loadings[names[1]]
    headings = sorted(_from_following(heading, study) for heading in campaign.headings)
    scope = [campaign.speeds, campaign.max_hs, campaign.duration, headings]
    return value_digest([*scope, ship.length, loading.roll_period, loading.capsize_angle])


def _from_following(heading: float, study: Study) -> float:
    return 180 - heading if study.zero_heading == "head" else heading
