import pytest

import symcradle as sc
from tests.output.conftest import pdflatex  # noqa: F401


@pytest.fixture(scope="session")
def report():
    return sc.audit()
