"""A bad setting stops the command with its cause, and never repeats a password."""

import pytest

from marketlab.server.network import claim_port
from tests.server import Server

POSTGRES = "postgres://user:hunter2@127.0.0.1:{port}/site"


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"DATABASE_URL": "mysql://user:hunter2@127.0.0.1/site"}, "must look like postgres://"),
        ({"DATABASE_URL": "postgres://user:hunter2@127.0.0.1:x/site"}, "must look like"),
        ({"DATABASE_URL": "postgres://user:hunter2@127.0.0.1"}, "must look like"),
        ({"DATABASE_URL": POSTGRES}, "cannot use its database"),
        ({"REDIS_URL": "redis://:hunter2@127.0.0.1:{port}"}, "needs DATABASE_URL"),
        ({"MARKETLAB_URL": "markets.example.edu"}, "must look like https://"),
        ({"MARKETLAB_URL": "https://example.edu/markets"}, "cannot have a path"),
        ({"MARKETLAB_SECRET_KEY": "hunter2"}, "at least 50 characters"),
    ],
)
def test_a_bad_setting_is_explained(tmp_path, variables, cause):
    nobodys = claim_port("127.0.0.1", 0)
    given = {name: value.format(port=nobodys) for name, value in variables.items()}
    done = Server(tmp_path, variables=given).manage("serve", "--port", "0")
    assert done.returncode == 1 and cause in done.stderr
    assert "hunter2" not in done.stderr and "Traceback" not in done.stderr
