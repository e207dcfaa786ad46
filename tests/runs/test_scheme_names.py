"""People read the name of the scheme that ran on level 1; keys and columns say psi."""

import pytest

from harness import ROOT

LIMITERS = [("Scheme/Preset=tuned", "flux correction"), ("Scheme/Preset=paper", "psi"),
            ('Scheme/Limiter="PSI"', "psi")]


@pytest.mark.parametrize("setting, name", LIMITERS)
def test_summary_and_figures(finish, monkeypatch, setting, name):
    monkeypatch.syspath_prepend(ROOT / "scripts" / "python")
    from results import Results

    run = finish("sod", setting)
    assert run.summary["limiter"] == name
    assert Results(run.folder).level_names[1].lower() == name
    assert run.summary["level_share"]["psi"] > 0 and run.table("history.csv")["share_psi"].any()


def test_message(attempt):
    run = attempt("blast_waves", "Scheme/Preset=paper", "Scheme/Cascade=psi", "Scheme/Degree=1")
    assert run.status == 3 and "even with the psi scheme" in run.stderr.lower()
