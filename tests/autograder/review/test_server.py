"""The command's server: whom it answers, and what a kill leaves."""

import http.client
import json
from urllib.parse import urlsplit

import psutil
import pytest

from autograder.review.assignment import Assignment
from tests.autograder.review.markers import WHY, serving, stored
from tests.autograder.week import NAME, command

pytestmark = pytest.mark.slow


def ask(address, path, body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    try:
        connection.request("GET" if body is None else "POST", path, body, headers)
        reply = connection.getresponse()
        return reply.status, reply.read().decode(), reply.headers
    finally:
        connection.close()


def act(address, **request):
    token = address.partition("token=")[2]
    status, text, _ = ask(address, "/action", json.dumps(request), Authorization=f"Bearer {token}")
    assert status == 200
    return json.loads(text)


def test_it_answers_only_its_own_page_and_a_kill_loses_nothing(course):
    with serving(course) as (server, address):
        port, token = urlsplit(address).port, address.partition("token=")[2]
        sockets = psutil.Process(server.pid).net_connections()
        assert [tuple(s.laddr) for s in sockets if s.status == "LISTEN"] == [("127.0.0.1", port)]
        assert "cannot be used" in command(course.root, "review", NAME, "--port", port, status=1)

        status, _, headers = ask(address, f"/?token={token}")
        assert status == 200
        assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
        assert "Set-Cookie" not in headers
        for path in ("/", "/?token=wrong", "/?token=%C3%A9", "/review.js"):
            assert ask(address, path)[0] == 403
        assert ask(address, f"/?token={token}", Host=f"example.org:{port}")[0] == 403

        shown = act(address, action="open", question=WHY)
        request = {key: shown[key] for key in ("question", "answer", "members")}
        body, bearer = json.dumps({"action": "full", **request}), f"Bearer {token}"
        assert ask(address, "/action", body)[0] == 403
        assert ask(address, f"/action?token={token}", body)[0] == 403
        for origin in ("https://example.org", f"http://127.0.0.1:{port + 1}", "null"):
            assert ask(address, "/action", body, Authorization=bearer, Origin=origin)[0] == 403
        for nonsense in ("{", '{"action": "drop"}', '{"action": "points", "value": 1}', b"\xff"):
            assert ask(address, "/action", nonsense, Authorization=bearer)[0] == 400
        assert stored(course, "eli") == (None, True)

        assert act(address, action="points", value="0.5", **request)["saved"]
        server.kill()
        server.wait()
    assert stored(course, "eli") == stored(course, "fay") == (0.5, False)
    again = Assignment(course, NAME)
    again.close()
    assert sum(answer.decision is not None for answer in again.piles[WHY].answers.values()) == 2
