"""Run these with PYTHONPATH=bench:build/python, as scripts/test does."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def build():
    return Path(__file__).parents[2] / os.environ.get("PDD_BUILD", "build")


@pytest.fixture(scope="session")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("functions")
