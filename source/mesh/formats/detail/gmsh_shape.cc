#include <rdmood/base/record.h>
#include <rdmood/mesh/formats/detail/gmsh_shape.h>

#include <algorithm>
#include <gmsh.h>

namespace rdmood
{
std::string gmsh_type(const int dim, const int tag)
{
  std::string type;
  gmsh::model::getType(dim, tag, type);
  return type;
}

bool is_bare_mesh(const int dim, const int tag)
{
  const std::string type = gmsh_type(dim, tag);
  return type.rfind("Discrete", 0) == 0 || type.rfind("Partition", 0) == 0;
}

GmshShape::GmshShape(const int dim, const int tag)
    : dim(dim), tag(tag), is_bounded(gmsh_type(dim, tag) != "Plane")
{
  gmsh::model::getParametrizationBounds(dim, tag, low, high);
}

Position<3> GmshShape::at(const Parameters &parameters) const
{
  std::vector<double> x;
  gmsh::model::getValue(dim, tag, parameters, x);
  return {{x.at(0), x.at(1), x.at(2)}};
}

// The Gauss-Newton method, with steps that are halved until they get closer.
std::pair<Position<3>, bool> GmshShape::descend(Parameters place, const Position<3> &target,
                                                const double size) const
{
  Position<3> point = at(place);
  for (int iteration = 0; iteration < 30; ++iteration)
  {
    std::vector<double> slopes;
    gmsh::model::getDerivative(dim, tag, place, slopes);
    slopes.resize(6, 0);
    const Vector<3> u = to_vector<3>(slopes.data());
    const Vector<3> v = to_vector<3>(&slopes[3]);
    const Vector<3> miss = target - point;
    const double v_squared = dim == 2 ? dot(v, v) : 1;
    const double area = dot(u, u) * v_squared - dot(u, v) * dot(u, v);
    const Vector<2> step{{(v_squared * dot(u, miss) - dot(u, v) * dot(v, miss)) / area,
                          (dot(u, u) * dot(v, miss) - dot(u, v) * dot(u, miss)) / area}};
    const double length = norm(step[0] * u + step[1] * v);
    if (!std::isfinite(length))
      return {point, false};
    if (length < 1e-7 * size)
      return {point + step[0] * u + step[1] * v, true};

    for (double share = 1;; share /= 2)
    {
      if (share < 1e-3)
        return {point, false};
      Parameters next = place;
      for (int d = 0; d < dim; ++d)
      {
        next[d] += share * step[d];
        if (is_bounded)
          next[d] = std::clamp(next[d], low.at(d), high.at(d));
      }
      if (const Position<3> moved = at(next); norm(moved - target) < norm(miss))
      {
        place = next;
        point = moved;
        break;
      }
    }
  }
  return {point, false};
}
} // namespace rdmood
