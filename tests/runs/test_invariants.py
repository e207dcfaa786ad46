"""Runs in the program that asserts its invariants."""

import os

import pytest

import harness
from harness import ROOT

CASES = ["axial_sources_liquid", "boundary_back_pressure", "curved_wall_2d", "curved_wall_3d",
         "paper_3_shock_2d", "steady_axial", "tuned_3_shock_1d"]


@pytest.mark.parametrize("case, ranks", [*((case, 1) for case in CASES), ("curved_wall_2d", 3),
                                         ("steady_shock_2d", 2), ("tuned_1_shock_3d", 2)])
def test_the_invariants_hold(finish, monkeypatch, case, ranks):
    path = ROOT / "tests" / "regression" / f"{case}.prm"
    plain = finish(path, ranks=ranks).summary
    monkeypatch.setattr(harness, "EXECUTABLE",
                        os.environ.get("RDMOOD_CHECKED", f"{harness.EXECUTABLE}_checked"))
    assert finish(path, ranks=ranks).summary["totals"] == plain["totals"]
