"""The last import of the process that forks workers, when a site is to be built.

It compiles the templates and reads the fonts once for them all, while Snakemake is planning.
"""

from contextlib import suppress

from capsize_atlas.report.booklet.typesetting import Type
from capsize_atlas.report.pages.page import templates
from capsize_atlas.report.pages.website import theme_templates

_LARGEST_PARTS = ("nav", "nav-item", "path-item", "header", "footer", "icons", "languages/en")

with suppress(Exception):  # the job that needs a faulty template will report it
    for name in ("main.html", "base.html", *(f"partials/{part}.html" for part in _LARGEST_PARTS)):
        theme_templates().get_template(name)
    for name in templates().list_templates():
        templates().get_template(name)
    for bold in (False, True):
        Type(bold=bold).width("0")
