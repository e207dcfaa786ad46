#include <rdmood/base/place.h>
#include <rdmood/space/detail/box_tree.h>
#include <rdmood/space/detail/same_domain.h>

namespace rdmood
{
namespace
{
/// Parallel plane walls have no excuse but the digits of their files.
constexpr double plane_gap = 1e-3;
/// Faces that meet at a right angle, or a sharper one, make a corner and not a coarse curve.
constexpr double corner_cosine = 0.1;

template <int dim>
bool are_parallel(const Vector<dim> &a, const Vector<dim> &b)
{
  return norm(a - b) < 1e-6;
}

/// A mesh's whole boundary, which is small enough for every rank.
template <int dim>
class Outline
{
public:
  struct Face
  {
    Index cell;
    int number;
    Vector<dim> normal;
    /// Its longest edge; in 1D, the cell.
    double length;
    /// It lies in one plane with all faces that it touches, but for corners.
    bool is_plane;
    /// Its vertices, then its centre.
    std::array<Position<dim>, dim + 1> points;
  };

  Outline(const LooseCells<dim> &own, const Communicator &communicator)
      : cells(outer_cells(own, communicator)), tree(boxes_of(cells, boundary_gap)),
        faces(cells.cells.size())
  {
    for (Index cell = 0; cell < faces.size(); ++cell)
      for (int number = 0; number <= dim; ++number)
        if (cells.cells[cell].faces[number] != no_patch)
          faces[cell].push_back(make_face(cell, number));
    for (std::vector<Face> &of_cell : faces)
      for (Face &face : of_cell)
        for (int v = 0; v < dim; ++v)
          for_each_near(face.points[v], 0,
                        [&](const Face &other)
                        {
                          for (const Position<dim> &point : other.points)
                            if (norm(point - face.points[v]) < plane_gap * face.length &&
                                !are_parallel(face.normal, other.normal) &&
                                dot(face.normal, other.normal) > corner_cosine)
                              face.is_plane = false;
                        });
  }

  /// Whether a point of another mesh's face is on this boundary.
  bool holds(const Position<dim> &point, const Face &source) const
  {
    bool is_found = false;
    const auto compare = [&](const Face &face)
    {
      const MeshCell<dim> cell = cells.mesh_cell(face.cell);
      const CellMap<dim> map(cell, cells.shape_of(face.cell));
      const double gap =
          face.is_plane && source.is_plane && are_parallel(face.normal, source.normal)
              ? plane_gap
              : boundary_gap;
      is_found = is_found || norm(map.position(map.nearest_on_face(face.number, point)) - point) <=
                                 gap * std::max(face.length, source.length);
    };
    for_each_near(point, boundary_gap * source.length, compare);
    return is_found;
  }

  /// The first of a rank's share of points that another boundary lacks.
  std::string stray_from(const Outline &other, const Communicator &communicator) const
  {
    for (std::size_t cell = communicator.rank(); cell < faces.size(); cell += communicator.size())
      for (const Face &face : faces[cell])
        for (const Position<dim> &point : face.points)
          if (!other.holds(point, face))
            return place(point);
    return "";
  }

private:
  static LooseCells<dim> outer_cells(const LooseCells<dim> &own, const Communicator &communicator)
  {
    LooseCells<dim> outer;
    for (Index cell = 0; cell < own.cells.size(); ++cell)
      if (const auto &labels = own.cells[cell].faces;
          std::count(labels.begin(), labels.end(), no_patch) <= dim)
        outer.add(own, cell);
    std::vector<Index> all(outer.cells.size());
    std::iota(all.begin(), all.end(), 0);
    return send_cells(outer, std::vector(communicator.size(), all), communicator);
  }

  Face make_face(const Index number_of_cell, const int number) const
  {
    const MeshCell<dim> cell = cells.mesh_cell(number_of_cell);
    const CellMap<dim> map(cell, cells.shape_of(number_of_cell));
    Face face{
        number_of_cell,   number, map.chord.outer_normal(number), dim == 1 ? map.chord.measure : 0,
        !map.is_curved(), {}};
    for (int v = 0; v < dim; ++v)
      face.points[v] = cell.vertices[face_vertex(dim, number, v)].position;
    for (int v = 0; v < dim; ++v)
      face.length = std::max(face.length, norm(face.points[v] - face.points[(v + 1) % dim]));
    face.points[dim] = map.position(on_face(dim, number, {1. / dim, 1. / dim, 1. / dim}));
    return face;
  }

  template <typename Visitor>
  void for_each_near(const Position<dim> &point, const double reach, const Visitor &visit) const
  {
    tree.for_each_meeting(Box<dim>(point).widened(reach), [&](const Index cell)
                          { std::for_each(faces[cell].begin(), faces[cell].end(), visit); });
  }

  LooseCells<dim> cells;
  BoxTree<dim> tree;
  std::vector<std::vector<Face>> faces;
};
} // namespace

template <int dim>
std::string domain_difference(const LooseCells<dim> &theirs, const LooseCells<dim> &ours,
                              const Communicator &communicator)
{
  const Outline<dim> their_outline(theirs, communicator);
  const Outline<dim> our_outline(ours, communicator);
  if (const auto at = communicator.first_text(our_outline.stray_from(their_outline, communicator));
      !at.empty())
    return text("this mesh has a boundary at ", at, ", and that one has none there");
  if (const auto at = communicator.first_text(their_outline.stray_from(our_outline, communicator));
      !at.empty())
    return text("that mesh has a boundary at ", at, ", and this one has none there");
  return "";
}

RDMOOD_INSTANTIATE_FUNCTION(domain_difference);
} // namespace rdmood
