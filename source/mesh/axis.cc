#include <rdmood/base/place.h>
#include <rdmood/mesh/axis.h>

namespace rdmood
{
template <int dim>
std::string axis_fault(const CellMap<dim> &map, const double tolerance)
{
  const char radius = "xyz"[dim - 1];
  for (const MeshVertex<dim> &vertex : map.cell.vertices)
    if (vertex.position[dim - 1] < -tolerance)
      return text("the mesh crosses the axis at ", place(vertex.position), ". ", radius,
                  " is the radius, and must not be negative");

  constexpr int samples = 32;
  for (int face = 0; map.is_curved() && face <= dim; ++face)
    for (int sample = 1; sample < samples; ++sample)
    {
      const double share = double(sample) / samples;
      const Position<dim> x = map.position(on_face(dim, face, {share, 1 - share}));
      if (x[dim - 1] < -tolerance)
        return text("a curved edge crosses the axis at ", place(x),
                    ". Refine the mesh there, or set Curved = false");
      if (x[dim - 1] > tolerance && lies_on_axis(map.cell, face, tolerance))
        return text("a curved edge leaves the axis and returns to it, through ", place(x),
                    ". Refine the mesh there");
    }
  return "";
}

RDMOOD_INSTANTIATE_FUNCTION(axis_fault);
} // namespace rdmood
