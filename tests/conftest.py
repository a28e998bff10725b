import os
import shutil
import sys
import tempfile

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--sweep", type=int, default=60, help="random instances in the sweep of branch, cut and price")


def pytest_configure(config):
    """Keep maps out of the user's cache, before any test module copies the environment for its processes."""
    folder = tempfile.mkdtemp(prefix="tourbound-maps-")
    os.environ["TOURBOUND_CACHE"] = folder
    os.environ.pop("TOURBOUND_OVERPASS", None)
    config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))


@pytest.fixture(autouse=True)
def keep_the_main_module(monkeypatch):
    """AppTest leaves its page as `__main__`, which any process that a later test spawns would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
