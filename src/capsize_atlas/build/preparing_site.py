"""The last import of the process that forks workers, when a site is to be built.

It compiles the theme while Snakemake is planning, since nothing else can run beside the site's job.
"""

from contextlib import suppress

from capsize_atlas.report.pages.website import theme_templates

_LARGEST_PARTS = ("nav", "nav-item", "path-item", "header", "footer", "icons", "languages/en")

with suppress(Exception):  # the site's job will report a faulty template
    for name in ("main.html", "base.html", *(f"partials/{part}.html" for part in _LARGEST_PARTS)):
        theme_templates().get_template(name)
