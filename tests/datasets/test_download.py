import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from click.testing import CliRunner

import primateconn as pc
from primateconn.cli import main
from primateconn.datasets import catalogue

CONTENT = b"counts" * 5000
DATASET = "macaque-distances"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        self.send_response(self.server.status)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.status, server.body, server.requests = 200, CONTENT, 0
        url = f"http://127.0.0.1:{server.server_port}/table.csv"
        checksum = hashlib.sha256(CONTENT).hexdigest()
        file = catalogue.PublishedFile(
            f"{DATASET}/table.csv", len(CONTENT), checksum, url, "CC0", "A lab"
        )
        monkeypatch.setattr(catalogue, "published_files", lambda: (file,))
        monkeypatch.setenv("PRIMATECONN_DATA", str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("PRIMATECONN_OFFLINE")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_a_file_is_downloaded_once_with_its_terms_and_a_progress_bar(server, tmp_path):
    first = CliRunner().invoke(main, ["data", "fetch", DATASET])
    assert first.exit_code == 0
    assert all(text in first.stderr for text in ("A lab", "CC0", "100%"))
    assert (pc.datasets.fetch(DATASET) / "table.csv").read_bytes() == CONTENT
    assert server.requests == 1


@pytest.mark.parametrize(
    ("status", "body"),
    [(200, CONTENT[:1000]), (200, CONTENT.upper()), (404, CONTENT)],
    ids=["cut off", "corrupt", "not found"],
)
def test_a_bad_download_leaves_nothing(server, tmp_path, status, body):
    server.status, server.body = status, body
    with pytest.raises(pc.DataError, match="table.csv"):
        pc.datasets.fetch(DATASET)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_damaged_file_is_refused_offline_and_mended_online(server, monkeypatch):
    path = pc.datasets.fetch(DATASET) / "table.csv"
    path.write_text("edited")
    monkeypatch.setenv("PRIMATECONN_OFFLINE", "1")
    with pytest.raises(pc.DataError, match="damaged.*Unset PRIMATECONN_OFFLINE"):
        pc.datasets.fetch(DATASET)
    assert server.requests == 1
    monkeypatch.delenv("PRIMATECONN_OFFLINE")
    pc.datasets.fetch(DATASET)
    assert path.read_bytes() == CONTENT
