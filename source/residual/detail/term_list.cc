#include <rdmood/base/instantiate.h>
#include <rdmood/residual/detail/term_list.h>

namespace rdmood
{
template <int dim>
void TermList<dim>::append(std::shared_ptr<Term> term)
{
  Entry entry{std::move(term), {}, std::vector<bool>(space.mesh.n_owned)};
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    if (entry.term->acts_on(cell))
    {
      entry.cells.push_back(cell);
      entry.acts_on[cell] = true;
    }
  chosen.reserve(entry.cells.size());
  has_source = has_source || entry.term->is_source();
  list.push_back(std::move(entry));
}

template <int dim>
auto TermList<dim>::among(const Cells &cells, const Entry &entry) const -> const Cells &
{
  if (entry.cells.size() == space.mesh.n_owned)
    return cells;
  chosen.clear();
  if (!entry.cells.empty())
    std::copy_if(cells.begin(), cells.end(), std::back_inserter(chosen),
                 [&](const Index cell) { return entry.acts_on[cell]; });
  return chosen;
}

template <int dim>
State<dim> TermList<dim>::boundary_flux(const typename Term::Face &face, const int point,
                                        const FieldOf<dim> &state) const
{
  State<dim> sum{};
  for (const Entry &entry : list)
    if (entry.acts_on[face.cell])
      sum += entry.term->boundary_flux(face, point, state);
  return sum;
}

template <int dim>
auto TermList<dim>::projection(const Index cell, const FieldOf<dim> &state) const ->
    typename Term::CellValues
{
  typename Term::CellValues values{};
  for (const Entry &entry : list)
    if (entry.acts_on[cell])
      entry.term->add_projection(cell, state, values);
  return values;
}

template <int dim>
void TermList<dim>::widen(const Index cell, const FieldOf<dim> &state, const double dt,
                          RecordOf<dim> &low, RecordOf<dim> &high) const
{
  typename Term::CellValues rates;
  std::fill_n(rates.begin(), space.lattice.size, RecordOf<dim>{});
  for (const Entry &entry : list)
    if (entry.acts_on[cell])
      entry.term->add_point_rates(cell, state, rates);
  widen_bounds(gas, space, cell, state, rates, dt, low, high);
}

template <int dim>
std::string TermList<dim>::problem() const
{
  for (const Entry &entry : list)
    if (!entry.term->problem().empty())
      return entry.term->problem();
  return "";
}

template <int dim>
double TermList<dim>::fastest_rate(const FieldOf<dim> &state) const
{
  double rate = 0;
  for (const Entry &entry : list)
    rate = std::max(rate, entry.term->fastest_rate(state));
  return rate;
}

template <int dim>
double TermList<dim>::rate_ahead(const FieldOf<dim> &state, const double time)
{
  double rate = 0;
  for (const Entry &entry : list)
    if (entry.term->may_surge())
    {
      entry.term->set_time(time);
      rate = std::max(rate, space.communicator.max(entry.term->fastest_rate(state)));
    }
  return rate;
}

template <int dim>
std::string TermList<dim>::explain(const FieldOf<dim> &state, const double rate) const
{
  std::string reason;
  for (const Entry &entry : list)
  {
    const double own = entry.term->fastest_rate(state);
    if (space.communicator.max(own) == own && own >= rate && reason.empty())
      reason = entry.term->explain_rate(state);
  }
  return space.communicator.first_text(reason);
}

RDMOOD_INSTANTIATE_DIMS(TermList);
} // namespace rdmood
