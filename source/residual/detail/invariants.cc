#include <rdmood/base/place.h>
#include <rdmood/residual/detail/invariants.h>
#include <rdmood/space/owned_points.h>

#include <utility>

namespace rdmood
{
namespace
{
template <int dim>
void require(const bool holds, const char *what, const Space<dim> &space, const Index cell)
{
  if (!holds)
    throw std::logic_error(text("An invariant is broken in the cell at ",
                                place(space.mesh.cells[cell].centre()), ": ", what, "."));
}

/// Adds up the parts of a cell's residual.
template <int dim>
struct ZeroSum
{
  void add(const State<dim> &part)
  {
    sum += part;
    for (int c = 0; c < dim + 2; ++c)
      size[c] += std::abs(part[c]);
  }

  /// Against the parts, and against the fluxes, whose rounding is all that a uniform flow has.
  void check(const char *what, const Space<dim> &space, const FlowValues<dim> &base,
             const Index cell) const
  {
    State<dim> flux{};
    for (int i = 0; i < space.lattice.size; ++i)
    {
      const Index point = space.points(cell)[i];
      const double speed = base.wave_speeds[point];
      const double mass =
          base.primitives[point][0] * speed * space.own_measure[point] / space.spacing[point];
      for (int c = 0; c < dim + 2; ++c)
        flux[c] += mass * (c > 0 ? speed : 1) * (c > dim ? speed : 1);
    }
    for (int c = 0; c < dim + 2; ++c)
      require(std::abs(sum[c]) <= 1e-11 * (size[c] + flux[c]) ||
                  (c > space.n_net_axes() && c <= dim),
              what, space, cell);
  }

  State<dim> sum{};
  State<dim> size{};
};

template <int dim>
void check_state(const Space<dim> &space, const Gas<dim> &gas, const FieldOf<dim> &state,
                 const FieldOf<dim> &of_owners)
{
  for (Index cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (int i = 0; i < space.lattice.size; ++i)
    {
      const Index point = space.points(cell)[i];
      const State<dim> u = to_vector<dim + 2>(state[point]);
      require(gas.is_admissible(u), "the state is not admissible", space, cell);
      require(u.entries == to_vector<dim + 2>(of_owners[point]).entries, "a ghost is out of step",
              space, cell);
    }
}

template <int dim>
void check_terms(const TermList<dim> &terms, const BoundaryFaces<dim> &boundary,
                 const Space<dim> &space, const FlowValues<dim> &base, const FieldOf<dim> &state)
{
  FieldOf<dim> residual = space.make_field();
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    for (const auto &entry : terms.entries())
      if (entry.acts_on[cell] && !entry.term->is_source())
        entry.term->add_high_order({cell}, state, 1, residual, nullptr);
    ZeroSum<dim> total;
    for (int i = 0; i < space.lattice.size; ++i)
      total.add(
          to_vector<dim + 2>(std::exchange(residual[space.points(cell)[i]], RecordOf<dim>{})));

    std::vector<Index> numbers;
    boundary.find({cell}, numbers);
    for (const Index number : numbers)
      for (int i = 0; i < n_control_points(dim - 1, space.lattice.degree); ++i)
        if (const auto &face = boundary.faces[number]; !face.is_on_axis)
          total.add(-face.weights[i] *
                    (boundary.flux(face, i, boundary.inside(face, i, state), state) +
                     terms.boundary_flux(face, i, state)));
    total.check("the terms do not sum to the boundary's flux", space, base, cell);
  }
}
} // namespace

template <int dim, int degree>
void Invariants<dim, degree>::check(const Residuals<dim, degree> &residuals,
                                    const FieldOf<dim> &state)
{
  const Space<dim> &space = residuals.space;
  const Batches<dim, degree> &batches = residuals.batches;
  const auto check_batch = [&](const Index batch)
  {
    const CellBatch<dim, degree> &cells = batches.cells[batch];
    std::array<Local<dim, degree>, 5> results;
    Local<dim, degree> own;
    CellFlux<dim, degree> flux;
    batches.read(cells, state, own);
    residuals.galerkin(cells, batches.faces[batch], own, state, flux, results[0]);
    residuals.schemes->parachute(cells, own, residuals.base, results[1]);
    residuals.schemes->flux_correction(cells, batches.faces[batch], own, state, residuals.base,
                                       results[2]);
    residuals.split_for_psi(cells, batches.faces[batch], own, state, results[3], results[4]);
    Psi<dim, degree>(residuals.gas, cells, own).limit(results[4], results[3]);
    const std::array names{"Galerkin's scheme does not sum to zero",
                           "Rusanov's scheme does not sum to zero",
                           "flux correction does not sum to zero", "PSI does not sum to zero"};
    for (Index lane = 0; lane < lanes && batch * lanes + lane < space.mesh.n_owned; ++lane)
    {
      std::array<ZeroSum<dim>, 4> totals;
      for (int scheme = 0; scheme < 5; ++scheme)
        for (const State<dim, Pack> &part : results[scheme])
          to_records(part,
                     [&](const Index l, const RecordOf<dim> &record)
                     {
                       if (l == lane)
                         totals[std::min(scheme, 3)].add(to_vector<dim + 2>(record));
                     });
      for (int scheme = 0; scheme < 4; ++scheme)
        totals[scheme].check(names[scheme], space, residuals.base, batch * lanes + lane);
    }
  };

  FieldOf<dim> of_owners = state;
  OwnedPointsOf<dim>(space).share(of_owners);
  space.communicator.together(
      [&]
      {
        check_state(space, residuals.gas, state, of_owners);
        for (Index batch = 0; batch < batches.cells.size(); ++batch)
          check_batch(batch);
        check_terms(residuals.terms, residuals.boundary_faces, space, residuals.base, state);
      });
}

RDMOOD_INSTANTIATE_ALL(Invariants);
} // namespace rdmood
