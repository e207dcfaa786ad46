#include <rdmood/residual/sources.h>

#include <numeric>

namespace rdmood
{
template <int dim>
void Sources<dim>::add(const FieldOf<dim> &state, FieldOf<dim> &residual,
                       FieldOf<dim> *predictor) const
{
  std::vector<Index> cells(empty() ? 0 : space.mesh.n_owned);
  std::iota(cells.begin(), cells.end(), 0);
  this->add_high_order(cells, state, 1, residual, predictor);
}

template <int dim>
void Sources<dim>::add(const std::vector<Index> &cells, const FieldOf<dim> &state,
                       const double factor, FieldOf<dim> &residual) const
{
  if (!empty())
    this->add_high_order(cells, state, factor, residual, nullptr);
}

template <int dim>
auto Sources<dim>::projected(const Index cell, const FieldOf<dim> &state) const -> CellValues
{
  CellValues values{};
  if (!empty())
    this->add_projection(cell, state, values);
  return values;
}

template <int dim>
void Sources<dim>::widen(const Gas<dim> &gas, const Index cell, const FieldOf<dim> &state,
                         const double dt, RecordOf<dim> &low, RecordOf<dim> &high) const
{
  CellValues changes{};
  if (!empty())
    this->add_point_rates(cell, state, changes);
  widen_bounds(gas, space, cell, state, changes, dt, low, high);
}

#define RDMOOD_RELEASED_SOURCES(dim)                                                               \
  template void Sources<dim>::add(const FieldOf<dim> &, FieldOf<dim> &, FieldOf<dim> *) const;     \
  template void Sources<dim>::add(const std::vector<Index> &, const FieldOf<dim> &, double,        \
                                  FieldOf<dim> &) const;                                           \
  template Sources<dim>::CellValues Sources<dim>::projected(Index, const FieldOf<dim> &) const;    \
  template void Sources<dim>::widen(const Gas<dim> &, Index, const FieldOf<dim> &, double,         \
                                    RecordOf<dim> &, RecordOf<dim> &) const
RDMOOD_RELEASED_SOURCES(1);
RDMOOD_RELEASED_SOURCES(2);
RDMOOD_RELEASED_SOURCES(3);
} // namespace rdmood
