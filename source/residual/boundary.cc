#include <rdmood/physics/numerical_flux.h>
#include <rdmood/residual/boundary.h>
#include <rdmood/residual/weighted_mass.h>
#include <rdmood/space/batches.h>

namespace rdmood
{
namespace
{
/// As many boundary faces as there are lanes, of any types.
template <int dim>
struct BoundaryBatch
{
  BoundaryBatch(const BoundaryFaces<dim> &boundary, const LaneIndices &numbers, const LaneMask mask)
      : boundary(boundary), n_faces(__builtin_popcount(mask))
  {
    for (int lane = 0; lane < lanes; ++lane)
      faces[lane] = &boundary.faces[numbers[lane]];
    measure = Pack([&](const auto lane) { return faces[lane]->measure; });
    for (int d = 0; d < dim; ++d)
      normal[d] = Pack([&](const auto lane) { return faces[lane]->normal[d]; });
    is_wall = Pack([&](const auto lane) { return lane_is_wall(lane) ? 1. : 0.; }) > 0.;
    is_upwind = !is_wall && Pack([&](const auto lane)
                                 { return boundary.is_upwind(*faces[lane]) ? 1. : 0.; }) > 0.;
    is_curved =
        std::any_of(faces.begin(), faces.end(), [](const auto *face) { return face->is_curved; });
  }

  /// Takes the true normal at a Lagrange point, and returns the stretch there.
  Pack turn_to(const int point)
  {
    for (int d = 0; d < dim; ++d)
      normal[d] = Pack([&](const auto lane) { return faces[lane]->normals[point][d]; });
    return Pack([&](const auto lane) { return faces[lane]->stretches[point]; });
  }

  SimplexWeight<dim - 1, Pack> weight() const
  {
    SimplexWeight<dim - 1, Pack> result{faces[0]->weight.power, {}};
    for (int v = 0; v < dim; ++v)
      result.girths[v] = Pack([&](const auto lane) { return faces[lane]->weight.girths[v]; });
    return result;
  }

  bool lane_is_wall(const int lane) const
  {
    return boundary.type(*faces[lane]) == BoundaryType::wall;
  }

  State<dim, Pack> flux(const Gas<dim> &gas, const int point, const State<dim, Pack> &inside,
                        const FieldOf<dim> &state) const
  {
    State<dim, Pack> result = boundary.into_wall(inside, normal);
    if (all_of(is_wall))
      return result;
    std::array<RecordOf<dim>, lanes> own;
    to_records(inside, [&](const int lane, const RecordOf<dim> &record) { own[lane] = record; });
    std::array<RecordOf<dim>, lanes> outside = own;
    for (int lane = 0; lane < n_faces; ++lane)
      if (is_upwind[lane])
        outside[lane] =
            to_record(boundary.outside(*faces[lane], point, to_vector<dim + 2>(own[lane]), state));
    if (any_of(is_upwind))
      result = select(is_upwind,
                      upwind_flux(gas, inside,
                                  to_packs<dim + 2>([&](const int lane) { return &outside[lane]; }),
                                  normal),
                      result);
    for (int lane = 0; lane < n_faces; ++lane)
      if (!is_wall[lane] && !is_upwind[lane])
      {
        Vector<dim> along;
        for (int d = 0; d < dim; ++d)
          along[d] = normal[d][lane];
        const State<dim> single =
            boundary.flux(*faces[lane], point, to_vector<dim + 2>(own[lane]), state, along);
        for (int c = 0; c < dim + 2; ++c)
          result[c][lane] = single[c];
      }
    return result;
  }

  const BoundaryFaces<dim> &boundary;
  int n_faces;
  std::array<const typename BoundaryFaces<dim>::Face *, lanes> faces;
  Pack measure;
  Vector<dim, Pack> normal;
  Pack::mask_type is_wall;
  Pack::mask_type is_upwind;
  bool is_curved;
};

template <int dim, int degree>
constexpr Table integrate_lagrange =
    bernstein::Tables<dim, degree>::mass *bernstein::Tables<dim, degree>::to_control;

/// From a flux at the Lagrange points to its integrals, over the face's plane measure.
template <int dim, int degree, typename Values>
RDMOOD_INLINE void integrate(const BoundaryBatch<dim> &batch, Values &flux)
{
  if constexpr (dim < 3)
    if (batch.faces[0]->weight.power > 0)
    {
      set_product<bernstein::Tables<dim - 1, degree>::to_control>(flux, flux);
      flux = WeightedMass<dim - 1, degree>(batch.weight()).times(flux);
      return;
    }
  set_product<integrate_lagrange<dim - 1, degree>>(flux, flux);
}

/// The same for the fluxes of the control values. The cell took the consistent integral of its own
/// flux away; positivity needs the lumped one. The difference sums to zero, so a wall stays tight.
template <int dim, int degree, typename Values>
RDMOOD_INLINE void lump(const BoundaryBatch<dim> &batch, const Values &inward, Values &flux)
{
  using Tables = bernstein::Tables<dim - 1, degree>;
  for (auto &value : flux)
    value = Pack(1. / Tables::size) * value;
  if constexpr (dim < 3)
    if (batch.faces[0]->weight.power > 0)
    {
      const SimplexWeight<dim - 1, Pack> weight = batch.weight();
      const Values defect = WeightedMass<dim - 1, degree>(weight).defect(inward);
      for (int i = 0; i < Tables::size; ++i)
        flux[i] = weight.mean(Tables::lattice[i]) * flux[i] + defect[i];
      return;
    }
  add_product<Tables::mass_defect>(inward, flux);
}
} // namespace

template <int dim, int degree>
void Boundary<dim, degree>::add(const bool high_order, const std::vector<Index> &faces,
                                const FieldOf<dim> &state, const double factor,
                                FieldOf<dim> &residual) const
{
  using Tables = bernstein::Tables<dim - 1, degree>;
  using Values = std::array<State<dim, Pack>, Tables::size>;

  const auto add_batch = [&](const LaneIndices &numbers, const LaneMask mask)
  {
    BoundaryBatch<dim> batch(boundary, numbers, mask);
    Values inside;
    for (int i = 0; i < Tables::size; ++i)
      inside[i] =
          to_packs<dim + 2>([&](const int lane) { return &state[batch.faces[lane]->points[i]]; });
    if (high_order)
      set_product<Tables::to_lagrange>(inside, inside);

    Values flux;
    for (int i = 0; i < Tables::size; ++i)
    {
      const Pack stretch = high_order && batch.is_curved ? batch.turn_to(i) : Pack(1.);
      flux[i] = stretch * batch.flux(gas, i, inside[i], state);
    }

    if (high_order)
      integrate<dim, degree>(batch, flux);
    else
    {
      Values own;
      for (int i = 0; i < Tables::size; ++i)
        own[i] = Pack(-1.) * gas.flux(inside[i], gas.primitives(inside[i]), batch.normal);
      lump<dim, degree>(batch, own, flux);
    }

    for (int i = 0; i < Tables::size; ++i)
      to_records(
          (factor * batch.measure) * flux[i],
          [&](const int lane, const RecordOf<dim> &value) {
            residual[(mask >> lane & 1U) != 0 ? batch.faces[lane]->points[i] : space.sink()] +=
                value;
          });
  };
  for_each_batch_of(faces, add_batch);
}

RDMOOD_INSTANTIATE_ALL(Boundary);
} // namespace rdmood
