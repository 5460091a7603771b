import json

import pytest


@pytest.fixture
def referee(run, tmp_path):
    """The JSON report on a manuscript. Its "kinds" say what became of each equation that is no definition."""

    def referee(text, *options, name="draft.tex"):
        (path := tmp_path / name).write_text(text, "utf-8")
        status, out, err = run("check", "--file", path, "--format", "json", *options)
        assert status != 2, err
        data = json.loads(out)
        rows = sorted(data["results"] + data["unread"], key=lambda each: each["line"])
        return {**data, "status": status, "kinds": [each["kind"] for each in rows]}

    return referee
