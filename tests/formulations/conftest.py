import pytest

from formulations import pipeline


@pytest.fixture
def in_process(monkeypatch):
    """Runs back ends without a process of their own, which costs more than a small model does."""
    monkeypatch.setattr(
        pipeline, "run_isolated", lambda work, listen, run, _: work(listen, run.must_stop) or ""
    )
