"""The examples in the README and in docs/ run, and print what they show."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import symcradle as sc
from symcradle.runtime.limits import DEFAULTS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = [
    pytest.param(command, output, id=f"{page.name}: {command[:40]}")
    for page in PAGES
    for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    for command, output in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)
]


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize(("command", "output"), EXAMPLES)
def test_shell_examples(command, output, tmp_path):
    script = f'symcradle() {{ {shlex.quote(sys.executable)} -m symcradle "$@"; }}; {command}'
    shutil.copy(ROOT / "docs/krawtchouk.tex", tmp_path)
    environment = os.environ | {"COLUMNS": "100", "PYTHONPATH": str(ROOT)}
    done = subprocess.run(script, shell=True, capture_output=True, text=True, cwd=tmp_path, env=environment)
    assert doctest.OutputChecker().check_output(output, done.stdout + done.stderr, doctest.ELLIPSIS), (
        done.stdout
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_python_examples(page):
    text = page.read_text("utf-8").replace("```\n", "\n")
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0))
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(
        r"\]\(([\w./-]+\.\w+|[\w./-]+/|(?=#))(?:#([\w-]+))?\)", page.read_text("utf-8")
    ):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_every_flag_is_documented():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "symcradle/cli").rglob("*.py"))
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    flags = set(re.findall(r'"(--[\w-]+)"', source))
    assert "--mark" in flags and flags - set(re.findall(r"--[\w-]+", manual)) == set()


def test_every_page_public_name_and_limit_is_documented():
    readme, api, limits = (
        (ROOT / name).read_text("utf-8") for name in ("README.md", "docs/python.md", "docs/limits.md")
    )
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert [name for name in sc.__all__ if f"`{name}" not in api or not getattr(sc, name)] == []
    assert dict(re.findall(r"^\| `(\w+)` \| (\d+) ", limits, re.MULTILINE)) == {
        k: str(v) for k, v in DEFAULTS.items()
    }
