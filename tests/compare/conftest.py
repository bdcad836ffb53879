import pytest

from compare.reporting import plots
from compare.running import local


@pytest.fixture(scope="package", autouse=True)
def _shared_hosts():
    """Starting a host takes longer than a small study does."""
    with local.sharing_hosts():
        yield


@pytest.fixture
def new_hosts(monkeypatch):
    """Each study of the test starts its own hosts, as it does outside the tests."""
    monkeypatch.setattr(local, "_shared", None)


@pytest.fixture(autouse=True)
def _no_plots(request, monkeypatch):
    """Drawing is slow, and only the tests of the report need it."""
    if request.path.name != "test_report.py":
        monkeypatch.setattr(plots, "render", lambda *_: (b"", b""))
