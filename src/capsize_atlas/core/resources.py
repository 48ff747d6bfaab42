"""Where the files that ship beside the code are, in a checkout and in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_BUNDLED = PACKAGE / "_bundled"
ROOT = _BUNDLED if _BUNDLED.is_dir() else PACKAGE.parents[1]

SNAKEFILE = ROOT / "Snakefile"
"""The path of the workflow, for a study's own Snakefile to `include`."""
RULES = ROOT / "workflow" / "rules"
STUDY_SNAKEFILE = ROOT / "workflow" / "study.smk"
CAMPAIGN_SNAKEFILE = ROOT / "workflow" / "campaign.smk"
PROFILES = ROOT / "workflow" / "profiles"
DEFAULT_PROFILE = ROOT / "profiles" / "default"
SITE = ROOT / "site"
BLANK_CONFIG = ROOT / "workflow" / "blank.yaml"
EXAMPLE_CONFIG = ROOT / "config"
