"""The size of a built site, in bytes and in words to read.

python benchmarks/site_size.py [STUDY]

A word is whatever stands between spaces in a page's article: numbers, table cells and folded text
count. The menu, the footer, scripts, and the lettering of plots do not.

The example's site must be under 30 MB. Outside its appendix it may have half the 32,100 words that
the same pages had in the first release, whose whole site had 49,600.
"""

import argparse
import sys
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path

MOST_BYTES = 30e6
MOST_WORDS = 16_050


class Article(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.text, self.within, self.in_appendix = [], set(), False
        self.feed(page.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.within.add(tag)
        self.in_appendix |= ("class", "appendix") in attrs

    def handle_endtag(self, tag):
        self.within.discard(tag)

    def handle_data(self, data):
        if "article" in self.within and not self.within & {"script", "style"}:
            self.text.append(data)

    @property
    def words(self):
        return len(" ".join(self.text).split())


def report_bytes(site):
    files, sizes = Counter(), Counter()
    for path in filter(Path.is_file, site.rglob("*")):
        files[path.suffix] += 1
        sizes[path.suffix] += path.stat().st_size
    for kind, size in sizes.most_common():
        print(f"{kind:6} {files[kind]:5} files {size / 1e6:7.2f} MB")
    print(f"{'all':6} {files.total():5} files {sizes.total() / 1e6:7.2f} MB\n")
    return sizes.total()


def report_words(site):
    """Gives the words outside the appendix."""
    pages, words = ({True: Counter(), False: Counter()} for _ in range(2))
    for path in site.rglob("*.html"):
        article, folders = Article(path), path.relative_to(site).parts[:-1]
        kind = "/".join([*folders[::2][-1:], path.stem])  # such as loadings/annual
        pages[article.in_appendix][kind] += 1
        words[article.in_appendix][kind] += article.words
    for part, name in ((True, "in the appendix"), (False, "outside it")):
        for kind, count in words[part].most_common():
            print(f"{kind:22} {pages[part][kind]:3} pages {count:7,} words")
        print(f"{name.upper():22} {pages[part].total():3} pages {words[part].total():7,} words\n")
    return words[False].total()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("study", nargs="?", type=Path, default=Path(__file__).parents[1])
    site = parser.parse_args().study / "results/site"
    if not (site / "index.html").is_file():
        parser.error(f"there is no site in {site}; build the study first")
    size, words = report_bytes(site), report_words(site)
    return int(size >= MOST_BYTES or words > MOST_WORDS)


if __name__ == "__main__":
    sys.exit(main())
