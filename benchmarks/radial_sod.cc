#include <rdmood/physics/reference_flow.h>

#include <cstdio>
#include <cstdlib>

/// Prints the radius and the density of the solution that rdmood measures cylindrical Sod against
/// on the square, so that other solvers can be held against the same one. An argument sets its
/// cells.
int main(const int argc, const char *const *argv)
{
  using namespace rdmood;
  const int n_cells = argc > 1 ? std::atoi(argv[1]) : 4000;
  const double radius = std::sqrt(2.);
  const auto initial = [](const double r) {
    return r < 0.5 ? Primitives<1>{{1, 0, 1}} : Primitives<1>{{0.125, 0, 0.1}};
  };
  const ReferenceFlow flow(1.4, {0, radius, n_cells, true, {true, false}}, initial, 0.25);
  for (int i = 0; i < n_cells; ++i)
  {
    const double r = (i + 0.5) * radius / n_cells;
    std::printf("%.17g %.17g\n", r, flow.at(r)[0]);
  }
}
