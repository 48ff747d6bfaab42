"""Downloads, from a server of our own on loopback."""

import gzip
import hashlib
import threading
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from support.buoys import ndbc_text

from capsize_atlas.core.problems import InputError
from capsize_atlas.readers.buoys import downloads
from capsize_atlas.readers.sources import Sources
from capsize_atlas.stages.buoys import files_of
from capsize_atlas.study.buoys import Buoy

YEAR = "/historical/stdmet/sgof1h2005.txt.gz"
FILE = gzip.compress(ndbc_text([2, 3, 4], start="2005-08-29").encode())
SILENCE = "silence"


@pytest.fixture
def server(monkeypatch):
    """`replies[path]` lists (status, body, length claimed); the last is repeated."""
    state = SimpleNamespace(replies={}, asked=[], over=threading.Event())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(self.path)
            replies = state.replies.get(self.path, [(404, b"Not found")])
            reply = replies.pop(0) if len(replies) > 1 else replies[0]
            if reply == SILENCE:
                state.over.wait()
                return
            status, body, *claimed = reply
            self.send_response(status)
            self.send_header("Content-Length", str(claimed[0] if claimed else len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listening:
        monkeypatch.setenv(downloads.MIRROR_VARIABLE, f"http://127.0.0.1:{listening.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(downloads, "PAUSES", (0, 0, 0))
        threading.Thread(target=listening.serve_forever, args=[0.01], daemon=True).start()
        yield state
        state.over.set()
        listening.shutdown()


def fetch(folder, *years):
    sources = Sources(folder)
    downloads.download_missing(sources, "SGOF1", list(years))
    files_of("gulf", Buoy(station="SGOF1", years=years), sources)
    return sources.digests


def test_a_year_is_fetched_once_and_its_digest_recorded(server, tmp_path):
    server.replies[YEAR] = [(200, FILE)]
    expected = {"downloads/ndbc/sgof1h2005.txt.gz": hashlib.sha256(FILE).hexdigest()}
    assert fetch(tmp_path, 2005) == expected
    assert fetch(tmp_path, 2005) == expected
    assert server.asked == [YEAR]


def test_a_failure_that_passes_is_retried(server, tmp_path):
    server.replies[YEAR] = [(503, b"busy"), (200, FILE[:50], len(FILE)), (200, FILE)]
    fetch(tmp_path, 2005)
    assert (tmp_path / "downloads/ndbc/sgof1h2005.txt.gz").read_bytes() == FILE


BAD_REPLIES = {
    "an error page": ((200, b"<html>Not here</html>"), 1),
    "NDBC's refusal": ((200, b"Unable to access data file"), 1),
    "not found": ((404, b""), 1),
    "another year": ((200, gzip.compress(ndbc_text([2], start="1999").encode())), 1),
    "no waves": ((200, gzip.compress(ndbc_text([99], start="2005").encode())), 1),
    "a server's fault": ((500, b""), 3),
    "half a file": ((200, FILE[:80]), 3),
    "a dropped line": ((200, ndbc_text([2, 3], start="2005").encode(), 5000), 3),
    "silence": (SILENCE, 3),
}


@pytest.mark.parametrize("case", BAD_REPLIES)
def test_a_bad_reply_is_never_cached_and_retries_are_bounded(server, tmp_path, monkeypatch, case):
    reply, attempts = BAD_REPLIES[case]
    server.replies[YEAR] = [reply]
    if reply == SILENCE:
        monkeypatch.setattr(downloads, "TIMEOUT", 0.2)
    with pytest.raises(InputError, match=YEAR):
        fetch(tmp_path, 2005)
    assert 1 <= len(server.asked) <= attempts
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_with_no_network_it_names_each_address_and_takes_a_file_put_there(tmp_path, monkeypatch):
    monkeypatch.setattr(downloads, "PAUSES", (0,))  # the suite's own address refuses connections
    with pytest.raises(InputError) as refusal:
        fetch(tmp_path, 2004, 2005)
    for name in ("sgof1h2004.txt.gz", "sgof1h2005.txt.gz"):
        assert f"historical/stdmet/{name} and save it as downloads/ndbc/{name}" in str(
            refusal.value
        )
    (tmp_path / "downloads/ndbc").mkdir(parents=True)
    (tmp_path / "downloads/ndbc/sgof1h2005.txt").write_bytes(gzip.decompress(FILE))
    assert list(fetch(tmp_path, 2005)) == ["downloads/ndbc/sgof1h2005.txt"]


def test_a_year_not_yet_closed_comes_by_the_month(server, tmp_path):
    year = datetime.now(UTC).year - 1
    october, december = (ndbc_text([2, 3], start=f"{year}-{month}").encode() for month in (10, 12))
    server.replies[f"/stdmet/Oct/sgof1a{year}.txt.gz"] = [(200, gzip.compress(october))]
    server.replies["/stdmet/Dec/sgof1.txt"] = [(200, december)]
    server.replies["/realtime2/SGOF1.txt"] = [(200, december)]
    names = ["SGOF1.txt", f"sgof1a{year}.txt.gz", f"sgof1c{year}.txt"]
    assert list(fetch(tmp_path, year)) == [f"downloads/ndbc/sgof1-{year}/{name}" for name in names]
