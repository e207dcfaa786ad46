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
    run = attempt("sod", "Scheme/Cascade=psi", "Boundary conditions/all/Type=inflow",
                  "Boundary conditions/all/Pressure=if(t > 0, 1e30, 1)", "Time/Wall time limit=5")
    assert run.status == 3 and "even with the flux correction scheme" in run.stderr
