import itertools

import pytest

from harness import Run


def pytest_configure(config):
    config.addinivalue_line("markers", "mpi: takes many steps on several ranks")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if hasattr(item, "callspec") and item.callspec.params.get("ranks", 1) > 1:
            item.add_marker("mpi")


@pytest.fixture
def attempt(tmp_path):
    """Runs a case in a fresh folder."""
    count = itertools.count()
    return lambda case, *settings, **options: Run(case, tmp_path / f"out{next(count)}", *settings,
                                                  **options)


@pytest.fixture
def finish(attempt):
    """Runs a case that must reach its final time with positive density and pressure."""
    def run_to_the_end(case, *settings, **options):
        run = attempt(case, *settings, **options)
        assert run.status == 0, run.stderr
        assert run.summary["status"] == "finished"
        assert run.summary["min_density"] > 0 and run.summary["min_pressure"] > 0
        return run
    return run_to_the_end


@pytest.fixture
def refuse(attempt):
    """Runs a case that must get one message with these words, status 2, and no output."""
    def run_to_the_message(case, *settings, words, **options):
        run = attempt(case, *settings, **options)
        assert run.status == 2, run.stdout + run.stderr
        assert run.stderr.count("rdmood: ") == 1, run.stderr
        for word in words:
            assert word in run.stderr
        assert not run.folder.exists()
        return run
    return run_to_the_message
