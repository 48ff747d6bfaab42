# What the rules share.
#
# Each job makes one folder under results/work/, its product. Users' files are not listed as inputs,
# since some are known only once others are read: a job notes each one in its product's stamp, and
# `BUILD.begin` removes the products whose stamps no longer hold.

import sys
from pathlib import Path

from capsize_atlas.core.names import slug
from capsize_atlas.build.build import open_build
from capsize_atlas.build.scope import REPORTING, full_names
from capsize_atlas.core.problems import InputError

try:
    BUILD = open_build(Path.cwd())
    if workflow.is_main_process:
        BUILD.begin()
except InputError as error:
    print(error, file=sys.stderr)
    sys.exit(2)

STUDY = BUILD.study
perform = BUILD.perform

CHECKED = []  # products that read users' input, and so come before any long work
PUBLISHED = []  # products with files for results/
PAGES = []  # products with pages for the site


wildcard_constraints:
    ship="[^/]+",
    loading="[^/]+",
    buoy="[^/]+",


def has_runs(loading):
    return loading.has_runs


def loading_of(wildcards):
    names = full_names(STUDY, dict(wildcards.items()))
    return STUDY.ships[names["ship"]].loadings[names["loading"]]


def buoy_of(wildcards):
    return STUDY.buoys[full_names(STUDY, dict(wildcards.items()))["buoy"]]


def within(pattern, subjects):
    """An input function: `pattern` for each subject that agrees with the job's own wildcards."""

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


def each_ship(pattern, where=lambda ship: True):
    return within(pattern, [{"ship": name} for name, each in STUDY.ships.items() if where(each)])


def each_buoy(pattern, where=lambda buoy: True):
    return within(pattern, [{"buoy": name} for name, each in STUDY.buoys.items() if where(each)])


def listed_in(register):
    """An input function: every product in `register`, which later rules may still add to."""

    def paths(wildcards):
        found = ([entry] if isinstance(entry, str) else entry(wildcards) for entry in register)
        return list(dict.fromkeys(path for paths in found for path in paths))

    return paths


all_pages = listed_in(PAGES)


def once_checked(product):
    """An input function that hides `product`, and all the work behind it, until the input is good."""

    def path(wildcards):
        checkpoints.check_study.get()
        return product

    return path
