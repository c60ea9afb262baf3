"""The board answers only its own page, and reads and serves only its own files."""

import json

import pytest

from simline.board import routes
from simline.board.guard import Guard
from tests.board.boards import ORDERS


@pytest.mark.parametrize("path", ["/", "/api/state", "/wrong/api/state", "/static/main.js"])
def test_every_request_needs_the_token(empty_board, path):
    token = empty_board.parts.path.strip("/")
    for refused in (path, f"/{token[:-1]}{path}", f"/{token}x{path}"):
        response = empty_board.send(refused)
        assert response.status == 403
        assert token.encode() not in response.data
    assert empty_board.send("").status == 200


def test_it_listens_on_the_loopback_address_with_a_long_token(empty_board):
    assert empty_board.parts.hostname == "127.0.0.1"
    assert len(empty_board.parts.path) > 30


@pytest.mark.parametrize(
    "header", [{"Host": "plant.example"}, {"Origin": "http://plant.example"}, {"Origin": "null"}]
)
def test_a_foreign_host_or_origin_changes_nothing(board, header):
    revision = board.get("api/status")["revision"]
    move = json.dumps({"orders": ["V01"], "to": 9, "revision": revision})
    assert board.send("api/move", move, header).status == 403
    assert board.sequence == ORDERS
    assert board.send("api/move", move, {"Origin": f"http://{board.parts.netloc}"}).status == 200


@pytest.mark.parametrize(("port", "is_answered"), [(80, True), (8080, False)])
def test_only_on_port_80_may_the_host_lack_its_port(port, is_answered):
    headers = [(b"host", b"127.0.0.1"), (b"origin", b"http://127.0.0.1")]
    refusal = Guard(None, "token", port)._refusal({"headers": headers, "path": "/token/"})
    assert (not refusal) == is_answered


def test_the_policy_allows_no_inline_code_and_no_other_source(empty_board):
    policy = empty_board.send("").getheader("Content-Security-Policy")
    sources = {source for part in policy.split("; ") for source in part.split()[1:]}
    assert sources == {"'none'", "'self'", "'script'"}


@pytest.mark.parametrize(
    "path", ["static/../routes.py", "static/..%2Froutes.py", "versions/1/..%2F..%2Fday.csv"]
)
def test_no_path_is_served(board, path):
    assert board.send(path).status in (400, 404)


@pytest.mark.parametrize(
    "argument", ["rules", "orders", "shifts", "before", "stoppages", "sequence"]
)
def test_no_argument_names_a_file_to_read(board, tmp_path, argument):
    inputs = board.get("api/state")["inputs"]
    inputs |= {"files": inputs["files"][:1], "arguments": {argument: str(tmp_path / "rules.csv")}}
    assert "is not among the files" in board.post("read", inputs=inputs)["error"]


def test_a_hold_names_no_file_to_read(board, tmp_path):
    (orders := tmp_path / "held.txt").write_text("V07\n")
    assert "error" in board.post("hold", selection=str(orders))
    assert board.plan["backlog"] == []


def test_an_upload_stays_inside_the_work(empty_board, tmp_path):
    file = empty_board.upload("..%2F..%2Fday.csv", "product,S1\nA,1\n")
    file |= {"name": str(tmp_path / "outside.csv"), "role": "day"}
    empty_board.post("read", inputs={"files": [file], "arguments": {}})
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    file["digest"] = "../board"
    answer = empty_board.post("read", inputs={"files": [file], "arguments": {}})
    assert "no such file" in answer["error"]


def test_an_upload_has_the_readers_limit(board, monkeypatch, tmp_path):
    monkeypatch.setattr(routes, "MAX_FILE_BYTES", 1000)
    copies = set((tmp_path / "out/board/inputs").iterdir())
    assert "big.csv: the file is larger" in board.upload("big.csv", "x" * 1001)["error"]
    assert set((tmp_path / "out/board/inputs").iterdir()) == copies
