# What the rules share. Reading this file changes nothing on disk.
#
# Each job has a folder of its own under results/work/. Beside its outputs it leaves
# provenance.json, from which the manifest is made.

import re
import sys
from pathlib import Path

from snakemake.io import IOFile

from capsize_atlas.build import release, workers
from capsize_atlas.build.build import open_build
from capsize_atlas.core.digests import program_digest, site_digest, templates_digest
from capsize_atlas.core.names import slug
from capsize_atlas.core.problems import InputError
from capsize_atlas.stages import deferred as stages
from capsize_atlas.study import Loading, Ship, Study

try:
    BUILD = open_build(
        Path.cwd(), workflow.config_settings.configfiles, workflow.config_settings.config
    )
except InputError as error:
    print(error, file=sys.stderr)
    sys.exit(2)

STUDY = BUILD.study
CODE = program_digest()  # of the package, the rules and the libraries' versions
TEMPLATES = templates_digest()
SITE = site_digest()  # of the templates, styles and scripts
PUBLISHED_FILES = [
    "criteria.csv",
    "manifest.json",
    *(f"atlas/{slug(name)}.nc" for name in STUDY.ships),
]

# The config keys that a job is given, at whichever level they stand. It can read no others.
HULL = ["spectrum", "length", "capsize_angle", "roll_period", "gm"]
SIMULATING = [*HULL, "zero_heading", "simulate"]
READING = [*SIMULATING, "archives", "campaign", "reading", "accepted_doubts"]
FITTING = [*READING, "model", "methods"]
SEAS = ["spectrum", "zero_heading", "buoys", "accepted_doubts"]
JUDGING = [*FITTING, *SEAS, "grid", "risk", "routing_hs", "handling", "steep_waves", "notional"]
EVERYTHING = [*Study.model_fields, *Ship.model_fields, *Loading.model_fields]


report: "../report/workflow.rst"


wildcard_constraints:
    ship="[^/]+",
    loading="[^/]+",
    buoy="[^/]+",
    target="atlas|site",


def start_build():
    BUILD.start()
    workers.warm_up(stages.MODULES)


def settings(keys):
    """A param: these keys of the study, and of the job's own ship, loading or buoy."""
    return lambda wildcards: BUILD.settings(wildcards, keys)


def user_files(kind):
    """An input: the user's files. Their content counts, by `digest_of`, and their dates do not."""
    return lambda wildcards: ancient(BUILD.files.as_inputs(kind, BUILD.names(wildcards)))


def digest_of(kind):
    """A param: the digest of the files that the runs, a buoy's record or the climates come from."""
    return lambda wildcards: BUILD.files.digest(kind, BUILD.names(wildcards))


def digest_of_all_files(wildcards):
    """A param, for a job that quotes the digests or the warnings of the jobs before it."""
    return BUILD.files.all_digests(BUILD.names(wildcards))


def input_check(kind):
    """An input that holds long work back until every file has been read without a fault.

    A job that is done does not take it, or one loading's new file would refit all the others.
    """
    checked = "results/work/checked/files.json"
    return lambda wildcards: [] if BUILD.has_done(kind, wildcards) else checked


def distrust_untracked(wildcards):
    """An empty input. Snakemake is to remake what it has no metadata of, as in a copied study."""
    untracked = BUILD.untracked(lambda name: workflow.persistence.rule(IOFile(name)))
    workflow.dag.forcefiles.update(untracked, BUILD.lost())
    return []


def loading_of(wildcards):
    names = BUILD.names(wildcards)
    return STUDY.ships[names["ship"]].loadings[names["loading"]]


def has_runs(loading):
    return loading.has_runs


def any_loading(loading):
    return True


def is_simulated(loading):
    return loading.simulate is not None


def campaigns_with_runs(loading):
    return loading.campaign is not None and loading.has_runs


def has_steep_waves(loading):
    return loading.steep_waves is not None


def maps_rolls(loading):
    return loading.has_runs and bool(STUDY.roll_angles)


def judges_rolls(loading):
    return loading.has_runs and bool(STUDY.risk.on_rolls())


def within(pattern, subjects):
    """An input: `pattern` for each subject that agrees with the job's own wildcards."""

    def paths(wildcards):
        slugs = ({kind: slug(name) for kind, name in subject.items()} for subject in subjects)
        return [
            pattern.format(**subject)
            for subject in slugs
            if all(wildcards.get(kind, name) == name for kind, name in subject.items())
        ]

    return paths


def each_loading(pattern, where=has_runs):
    chosen = [
        {"ship": ship, "loading": name} for ship, name, each in STUDY.loadings() if where(each)
    ]
    return within(pattern, chosen)


def each_sailing(pattern):
    """The loadings that have runs, and a mission that is a route."""
    chosen = [
        {"ship": ship, "loading": name}
        for ship, name, each in STUDY.loadings()
        if has_runs(each) and STUDY.risk.has_route_for(ship)
    ]
    return within(pattern, chosen)


def each_ship(pattern, where=lambda ship: True):
    return within(pattern, [{"ship": name} for name, each in STUDY.ships.items() if where(each)])


def each_buoy(pattern, where=lambda buoy: True):
    return within(pattern, [{"buoy": name} for name, each in STUDY.buoys.items() if where(each)])


def subject_pages(wildcards):
    """The pages of every job but that of the audit trail, which tells of all these."""
    lists = [
        each_loading("results/work/loading-pages/{ship}/{loading}/pages.zip", any_loading),
        each_loading("results/work/risk-pages/{ship}/{loading}/pages.zip"),
        each_sailing("results/work/sailed/{ship}/{loading}/pages.zip"),
        each_loading("results/work/roll-pages/{ship}/{loading}/pages.zip", maps_rolls),
        each_loading("results/work/evidence/{ship}/{loading}/pages.zip"),
        each_loading("results/work/crtf-charts/{ship}/{loading}/pages.zip"),
        each_loading("results/work/method-pages/{ship}/{loading}/pages.zip"),
        each_loading("results/work/steep-pages/{ship}/{loading}/pages.zip", has_steep_waves),
        each_ship("results/work/ship-page/{ship}/pages.zip"),
        each_ship(
            "results/work/guidance/{ship}/pages.zip",
            where=lambda ship: any(map(has_runs, ship.loadings.values())),
        ),
        each_buoy("results/work/storms/{buoy}/pages.zip"),
    ]
    return [
        *(path for paths in lists for path in paths(wildcards)),
        "results/work/validation/pages.zip",
    ]


def site_if_wanted(wildcards):
    booklets = each_ship("results/work/booklet/{ship}/booklet.pdf")(wildcards)
    return ["results/work/site/site.zip", *booklets] if wildcards.target == "site" else []
