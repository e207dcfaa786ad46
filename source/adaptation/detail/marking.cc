#include <rdmood/adaptation/detail/marking.h>

namespace rdmood
{
double knob(const char *name, double fallback)
{
  const char *value = getenv(name);
  return value ? atof(value) : fallback;
}

template <int dim>
std::vector<CellError> cell_errors(const Space<dim> &space, const FieldOf<dim> &state,
                                   const std::vector<std::uint16_t> &demotions, const bool is_steady)
{
  const std::vector<Roughness> rough = roughness(space, state);
  const double a = is_steady ? knob("A", 1) : 1;
  const double p = knob("P", space.lattice.degree + 1);
  const double w = knob("W", 1);
  const double pf = knob("PF", 0);
  std::vector<CellError> errors(rough.size());
  for (Index cell = 0; cell < errors.size(); ++cell)
  {
    const double measure = CellGeometry<dim>(space.mesh.cells[cell]).measure;
    const bool is_front = demotions[cell] > 0 && w * rough[cell].range > rough[cell].kink;
    const double size = is_front ? w * rough[cell].range : rough[cell].kink;
    const double fall = a + (is_front ? pf : p) / dim;
    errors[cell] = {float(std::log2(size) + a * std::log2(measure)), float(fall),
                    float(is_front ? 1. / dim : p / dim), std::int8_t(space.mesh.depth(cell)), 0};
  }
  return errors;
}

double threshold_for_finest(const std::vector<CellError> &errors, const Communicator &communicator)
{
  const double extra_share = knob("ALPHA", 0.2);
  constexpr int bins_per_octave = 8;
  constexpr int n_bins = 128 * bins_per_octave;

  double top = -HUGE_VAL;
  for (const CellError &cell : errors)
    if (cell.most_depth > 0)
      top = std::max<double>(top, cell.size + cell.depth * cell.fall);
  if (top = std::ceil(communicator.max(top)); !std::isfinite(top))
    return HUGE_VAL;

  // What each bisection takes off the error, by the size that asks for it. Then what is left.
  std::vector<double> gains(n_bins + 1, 0);
  for (const CellError &cell : errors)
  {
    if (cell.most_depth == 0 || !std::isfinite(cell.size))
      continue;
    const double kept = std::exp2(-cell.total_fall);
    double left = std::exp2(cell.size + cell.depth * cell.total_fall - top);
    double below_top = top - cell.size - cell.depth * cell.fall;
    for (int depth = 0; depth < cell.most_depth; ++depth, below_top += cell.fall, left *= kept)
      gains[std::min<double>(n_bins - 1, bins_per_octave * below_top)] += (1 - kept) * left;
    gains.back() += left;
  }
  communicator.reduce(gains.data(), n_bins + 1, MPI_SUM);

  int bin = n_bins - 1;
  for (double lost = gains[bin]; bin > 0 && lost <= extra_share * gains.back();)
    lost += gains[--bin];
  return top - (bin + 1.) / bins_per_octave;
}

RDMOOD_INSTANTIATE_FUNCTION(cell_errors);
} // namespace rdmood
