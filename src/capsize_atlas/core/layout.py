"""Where things are under a study's folder."""

from pathlib import Path

from capsize_atlas.core.names import slug

RESULTS = Path("results")
WORK = RESULTS / "work"  # one folder for each job's product
SCRATCH = WORK / ".scratch"  # products being written; emptied by the next build
REFUSALS = SCRATCH / "refusals"  # what jobs found wrong with the input
LOCK = WORK / ".lock"
PUBLISHED = WORK / "published"  # a product for each target, while results/ holds just that
CACHE = WORK / ".cache"  # keyed by content, so never stale
LOGS = RESULTS / "logs"  # the only place for times and host names
MANIFEST = RESULTS / "manifest.json"

STAMP = "stamp.json"
PUBLISH = "publish"  # this subfolder of a product is laid into results/
PAGES = "pages"  # and this one into the site's source


def product_path(kind: str, *names: str) -> Path:
    """The product of one kind for the study, or for the named buoy, ship, or ship and loading."""
    return WORK.joinpath(kind, *map(slug, names))
