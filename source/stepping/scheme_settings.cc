#include <rdmood/stepping/scheme_settings.h>
#include <rdmood/stepping/shu_osher_form.h>

namespace rdmood
{
namespace
{
template <typename Value>
Value for_degree(const int degree, const Value &b1, const Value &b2, const Value &b3)
{
  return std::array<Value, 3>{b1, b2, b3}.at(degree - 1);
}
} // namespace

SchemeSettings preset_scheme(const Preset preset, const int degree)
{
  SchemeSettings scheme;
  scheme.degree = degree;
  scheme.time_nodes = scheme.corrections = degree + 1;
  scheme.residual.theta_1 = for_degree(degree, 0.1, 0.02, 0.005);
  scheme.detector.epsilon_1 = 1e-3;
  scheme.detector.epsilon_2 = 1e-4;
  scheme.detector.plateau = 1e-6;
  scheme.detector.gradient_slack = 1e-4;
  scheme.mass.sweep_weights = for_degree<std::vector<double>>(degree, {1}, {2, 1}, {1, 4, 1});

  if (preset == Preset::paper)
  {
    scheme.cascade.demote_neighbours = true;
    scheme.cfl = default_cfl(scheme);
    return scheme;
  }

  scheme.stepping = TimeStepping::ssprk_4_3;
  scheme.residual.rusanov = RusanovForm::sub_cell;
  scheme.residual.limiter = Limiter::flux_correction;
  scheme.residual.theta_1 = for_degree(degree, 0.03, 0.01, 0.002);
  scheme.residual.theta_2 = for_degree(degree, 0., 0., 5e-5);
  scheme.initial_jumps = JumpProjection::sub_cell;
  scheme.detector.shock_ratio = 1.2;
  scheme.detector.dip_tolerance = 1e-4;
  // Degree 1 has no curvature of its own, so its smoothness test pardons too much.
  scheme.detector.pardon_beside_demoted = degree > 1;
  scheme.detector.epsilon_1 = 0;
  scheme.detector.epsilon_2 = 5e-4;
  scheme.detector.epsilon_3 = 0.01;
  scheme.detector.gradient_slack = 0.17;
  scheme.detector.variables = DetectedVariables::density_and_pressure;
  scheme.detector.gradient_bounds = GradientBounds::face_normals;
  scheme.cfl = default_cfl(scheme);
  return scheme;
}

double default_cfl(const SchemeSettings &scheme, const int dim)
{
  if (scheme.stepping == TimeStepping::deferred_correction)
    return 0.2;
  // The smallest altitude understates the spacing of the control points in most directions,
  // unless the cells are intervals. scripts/stability has the limits.
  const bool is_tuned = scheme.residual.rusanov == RusanovForm::sub_cell &&
                        scheme.stepping == TimeStepping::ssprk_4_3;
  // The parachute's viscosity in every cell is stiffer than Galerkin's scheme.
  const double euler_step_cfl = scheme.residual.is_convex(scheme.cascade.levels.front())
                                    ? 1. / (dim + 1)
                                : is_tuned && dim > 1 && scheme.degree > 1 ? 0.75
                                                                           : 0.5;
  return euler_step_cfl / shu_osher_stages(scheme.stepping).front().step;
}
} // namespace rdmood
