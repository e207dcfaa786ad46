#include <rdmood/element/lattice.h>
#include <rdmood/input/scheme_parameters.h>

#include <algorithm>

namespace rdmood
{
namespace
{
void read_cascade(ParameterReader &reader, CascadeSettings &cascade)
{
  cascade.levels = reader.choices<Level>(
      "Cascade", cascade.levels,
      {{"galerkin", Level::galerkin}, {"psi", Level::limited}, {"rusanov", Level::rusanov}},
      "The schemes that a cell tries in turn. psi alone is the paper's \"no MOOD\". Only rusanov "
      "guarantees a positive density and pressure.");
  if (cascade.levels.empty() || std::adjacent_find(cascade.levels.begin(), cascade.levels.end(),
                                                   std::less_equal<>()) != cascade.levels.end())
    reader.complain("Cascade",
                    "list each scheme at most once, in the order galerkin, psi, rusanov");
  cascade.demote_neighbours =
      reader.flag("Demote neighbours", cascade.demote_neighbours,
                  "Whether the cells that share a vertex with a bad cell are demoted with it.");
}

void read_detector(ParameterReader &reader, DetectorSettings &detector)
{
  const NumberRange share = NumberRange::between(0, 1);
  detector.variables = reader.choice<DetectedVariables>(
      "Detected variables", detector.variables,
      {{"density", DetectedVariables::density},
       {"density and pressure", DetectedVariables::density_and_pressure},
       {"all", DetectedVariables::all}},
      "The primitive variables that must stay within the bounds of the cells around.");
  detector.epsilon_1 = reader.number("Epsilon 1", detector.epsilon_1, share,
                                     "Relaxes the bounds by this share of their width.");
  detector.epsilon_2 = reader.number("Epsilon 2", detector.epsilon_2, share,
                                     "Relaxes the bounds by at least this share of the upper one.");
  detector.epsilon_3 = reader.number("Epsilon 3", detector.epsilon_3, share,
                                     "Limits Epsilon 2 to this share of the whole flow's "
                                     "amplitude, so that weak waves stay sharp. 0 for no limit.");
  detector.plateau =
      reader.number("Plateau", detector.plateau, share,
                    "Values that vary by less than this share of their size are never bad.");
  detector.contrast_limit = reader.number(
      "Contrast limit", detector.contrast_limit, NumberRange::between(0, 1e100),
      "A cell with a larger pressure ratio must pass the smoothness test. Where the bounds' ratio "
      "exceeds its square, no dip below them is pardoned. 0 turns both rules off.");
  detector.shock_ratio = reader.number(
      "Shock ratio", detector.shock_ratio, NumberRange::between(0, 1e100),
      "A cell that compresses its gas abruptly, with a larger pressure ratio, is bad; a steep "
      "subsonic expansion must pass the smoothness test. 0 turns both rules off.");
  detector.dip_tolerance = reader.number(
      "Dip tolerance", detector.dip_tolerance, share,
      "A larger relative dip of the density or pressure is not pardoned beside a demoted cell, or "
      "where the pressure also rises above its bounds; nor is a tenth of it at the foot of a "
      "shock, unless Shock ratio is 0. 0 here turns all these rules off.");
  detector.smoothness =
      reader.choice<SmoothnessTest>("Smoothness test", detector.smoothness,
                                    {{"none", SmoothnessTest::none},
                                     {"classical", SmoothnessTest::classical},
                                     {"linearised", SmoothnessTest::linearised}},
                                    "Pardons a smooth extremum that leaves the bounds.");
  detector.pardon_beside_demoted =
      reader.flag("Pardon beside demoted", detector.pardon_beside_demoted,
                  "Runge-Kutta: whether the smoothness test still pardons a cell once a neighbour "
                  "is demoted. If not, the cell also gets a tenth of Epsilon 2.");
  detector.gradient_bounds = reader.choice<GradientBounds>(
      "Gradient bounds", detector.gradient_bounds,
      {{"convex hull", GradientBounds::convex_hull},
       {"face normals", GradientBounds::face_normals}},
      "What the linearised test holds a gradient within, in 2D and 3D.");
  detector.gradient_slack =
      reader.number("Gradient slack", detector.gradient_slack, share,
                    "How far a gradient may lie outside its bounds, as a share of their width.");
}

void read_residual(ParameterReader &reader, ResidualSettings &residual)
{
  const NumberRange weight = NumberRange::between(0, 100);
  residual.theta_1 = reader.number("Theta 1", residual.theta_1, weight,
                                   "The weight of jumps in the normal derivative.");
  residual.theta_2 = reader.number("Theta 2", residual.theta_2, weight,
                                   "The weight of jumps in the second normal derivative.");
  residual.flux_points = reader.choice<FluxPoints>(
      "Flux", residual.flux_points,
      {{"Lagrange points", FluxPoints::lagrange}, {"quadrature", FluxPoints::quadrature}},
      "Where the Galerkin and PSI schemes evaluate the flux inside a cell.");
  residual.rusanov = reader.choice<RusanovForm>(
      "Rusanov", residual.rusanov,
      {{"whole cell", RusanovForm::whole_cell},
       {"equal shares", RusanovForm::equal_shares},
       {"sub-cell", RusanovForm::sub_cell}},
      "The first-order scheme. The first two are versions 1 and 2 of the paper's appendix.");
  residual.limiter = reader.choice<Limiter>(
      "Limiter", residual.limiter,
      {{"psi", Limiter::psi}, {"flux correction", Limiter::flux_correction}},
      "The scheme of the level psi: the paper's characteristic PSI, or sub-cell Rusanov less all "
      "the viscosity that each wave can spare.");
}

void read_stepping(ParameterReader &reader, SchemeSettings &scheme)
{
  scheme.stepping = reader.choice<TimeStepping>(
      "Time stepping", scheme.stepping,
      {{"deferred correction", TimeStepping::deferred_correction},
       {"SSPRK(2,2)", TimeStepping::ssprk_2_2},
       {"SSPRK(3,2)", TimeStepping::ssprk_3_2},
       {"SSPRK(3,3)", TimeStepping::ssprk_3_3},
       {"SSPRK(4,3)", TimeStepping::ssprk_4_3},
       {"SSPRK(10,4)", TimeStepping::ssprk_10_4}},
      "Deferred correction is checked after each step, which the cascade then repeats. "
      "SSPRK(stages,order) is checked after each stage, and only demoted cells are recomputed.");
  scheme.time_nodes =
      reader.integer("Time nodes", scheme.time_nodes, 2, max_time_nodes,
                     "Deferred correction: equispaced nodes in a step, both ends included.");
  scheme.corrections = reader.integer("Corrections", scheme.corrections, 1, 100,
                                      "Deferred correction: iterations in a step.");
  scheme.mass.predictor =
      reader.flag("Predictor", scheme.mass.predictor,
                  "Runge-Kutta: whether the mass sweeps start from each cell's own rate, or zero.");
  scheme.mass.sweep_weights =
      reader.numbers("Sweep weights", scheme.mass.sweep_weights, NumberRange::above(0, 100),
                     "Runge-Kutta: a relaxation weight for each sweep that corrects the lumped "
                     "mass. The last must be 1, for conservation.");
  if (scheme.mass.sweep_weights.empty() || scheme.mass.sweep_weights.back() != 1)
    reader.complain("Sweep weights", "the last weight must be 1");
}
} // namespace

SchemeSettings read_scheme(ParameterReader &reader)
{
  const int degree = reader.integer("Degree", 2, 1, max_degree, "Of the Bernstein polynomials.");
  const auto preset = reader.choice<Preset>(
      "Preset", Preset::tuned, {{"tuned", Preset::tuned}, {"paper", Preset::paper}},
      "With the degree, sets the defaults of the other keys here, and of the CFL number.");

  SchemeSettings scheme = preset_scheme(preset, degree);
  read_cascade(reader, scheme.cascade);
  read_detector(reader, scheme.detector);
  read_residual(reader, scheme.residual);
  read_stepping(reader, scheme);
  scheme.initial_jumps = reader.choice<JumpProjection>(
      "Initial jumps", scheme.initial_jumps,
      {{"lumped", JumpProjection::lumped}, {"sub-cell", JumpProjection::sub_cell}},
      "How a cell with a jump takes its initial values: by the lumped projection, or as means "
      "round each control point.");
  return scheme;
}
} // namespace rdmood
