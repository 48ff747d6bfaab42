"""Where things are under a study's folder."""

from pathlib import Path

from capsize_atlas.core.names import slug

RESULTS = Path("results")
WORK = RESULTS / "work"  # a folder of outputs for each job
SCRATCH = WORK / ".tmp"  # emptied by the next build
LOCK = WORK / ".lock"
CACHE = WORK / ".cache"  # keyed by content, so never stale
LOGS = RESULTS / "logs"  # the only place for times and host names
MANIFEST = RESULTS / "manifest.json"

CAMPAIGN = "archives/campaign"  # a folder of batches for each loading; inputs, never removed
BATCHES = WORK / ".batches"  # where a campaign's jobs work

RECORD = "provenance.json"  # in each job's folder
RECEIPTS = "results/work/published/"
TARGETS = ("atlas", "site")


def job_folder(kind: str, *names: str) -> Path:
    """Of one kind of output for the study, or for the named buoy, ship, or ship and loading."""
    return WORK.joinpath(kind, *map(slug, names))


def campaign_folder(ship: str, loading: str) -> str:
    return f"{CAMPAIGN}/{slug(ship)}/{slug(loading)}"


def batch_tables(ship: str, loading: str) -> str:
    """The pattern of a loading's finished batches."""
    return f"{campaign_folder(ship, loading)}/batch-*/runs.csv"


def receipt(target: str) -> str:
    return f"{RECEIPTS}{target}.json"
