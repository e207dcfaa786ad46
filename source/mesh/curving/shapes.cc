#include <rdmood/base/place.h>
#include <rdmood/mesh/curving/shapes.h>
#include <rdmood/mesh/curving/unfolding.h>

#include <bitset>

namespace rdmood
{
namespace
{
/// The children of a cell that is squeezed less do well with straight inner edges.
constexpr double mild_stretch = 0.5;

/// Calls visit(set, key) for a cell's edges and faces. The bits of the set are their vertices.
template <int dim, typename Visitor>
void for_each_part(const MeshCell<dim> &cell, const Visitor &visit)
{
  for (unsigned int set = 1; set < 2U << dim; ++set)
    if (const std::bitset<dim + 1> bits(set); bits.count() > 1 && !bits.all())
    {
      Exponents exponents{};
      for (int v = 0; v <= dim; ++v)
        exponents[v] = bits[v] ? 1 : 0;
      visit(set, entity_key(cell, exponents));
    }
}

/// Children bend on the boundary, and everywhere in a cell that is thin for its bends. All cells
/// that share an edge or a face must agree on it.
template <int dim>
void mark_bent_parts(std::vector<CoarseShape<dim>> &shapes, const MeshBends<dim> &bends,
                     const ShapeRules rules)
{
  constexpr unsigned int whole = (2U << dim) - 1;
  std::set<EntityKey> bent;
  for (CoarseShape<dim> &curved : shapes)
  {
    const MeshCell<dim> &cell = curved.cell;
    bool is_thin = CellMap<dim>(cell, &curved.shape).least_stretch() < mild_stretch;
    for (const CellEdge &edge : simplex_edges<dim>)
      if (bends.is_on_boundary(cell, edge))
        curved.bent_parts |= 1U << (1U << edge[0] | 1U << edge[1]);
      else
        is_thin = is_thin || bends.is_bent(cell, edge);
    for (int face = 0; face <= dim; ++face)
      curved.bent_parts |= cell.patches[face] == no_patch ? 0 : 1U << (whole ^ 1U << face);
    if (is_thin)
    {
      curved.bent_parts = ~0U;
      curved.exact_parts = rules > ShapeRules::first ? ~0U : 0;
      for_each_part(cell, [&](unsigned int /*set*/, const EntityKey &key) { bent.insert(key); });
    }
  }
  for (CoarseShape<dim> &curved : shapes)
    for_each_part(curved.cell,
                  [&](const unsigned int set, const EntityKey &key)
                  {
                    curved.bent_parts |= bent.count(key) << set;
                    curved.exact_parts |= rules > ShapeRules::first ? bent.count(key) << set : 0;
                  });
}

/// A fine cell inside its curved parent.
template <int dim>
class ChildShape
{
public:
  /// Moves the cell's vertices. A bisection can halve a cell's height and not its wall's edge,
  /// which might fold it. So `first_halves_follow` bends all edges of that size.
  ChildShape(MeshCell<dim> &cell, const CoarseShape<dim> &parent, const double subdivisions,
             const bool first_halves_follow)
      : cell(cell), parent(parent)
  {
    // The coordinates are exact, so that all cells move a vertex alike.
    const CellGeometry<dim> chord(parent.cell);
    for (int v = 0; v <= dim; ++v)
    {
      const Vector<dim> gap = cell.vertices[v].position - parent.cell.vertices[0].position;
      corners[v][0] = 1;
      for (int w = 0; w <= dim; ++w)
      {
        corners[v][w] += std::rint(subdivisions * dot(chord.gradient(w), gap)) / subdivisions;
        supports[v] |= corners[v][w] > 0 ? 1U << w : 0;
        is_early[v] = (w == 0 ? first_halves_follow : is_early[v]) &&
                      2 * corners[v][w] == std::floor(2 * corners[v][w]);
      }
      moves[v] = parent.shape.offset(corners[v]);
      cell.vertices[v].position += moves[v];
    }
  }

  /// Nothing if the cell is straight.
  std::optional<CellShape<dim>> shape() const
  {
    CellShape<dim> own;
    own.sag = parent.shape.sag;
    bool is_curved = false;
    for (std::size_t e = 0; e < simplex_edges<dim>.size(); ++e)
      is_curved = bend(simplex_edges<dim>[e], own.bends[e]) || is_curved;
    if constexpr (dim == 3)
      for (int face = 0; face <= dim; ++face)
        is_curved = bulge(face, own) || is_curved;
    if (is_curved && is_exact((2U << dim) - 1))
      own.bubble = Bubble<dim>::through([&](const bernstein::Barycentric &at)
                                        { return shortfall(own, at); });
    return is_curved ? std::optional(own) : std::nullopt;
  }

private:
  bool follows(const unsigned int support) const { return (parent.bent_parts >> support & 1) > 0; }

  bool is_exact(const unsigned int support) const
  {
    return (parent.exact_parts >> support & 1) > 0;
  }

  /// What the cell's shape so far lacks of its parent's.
  Vector<dim> shortfall(const CellShape<dim> &own, const bernstein::Barycentric &at) const
  {
    Vector<dim + 1> in_parent{};
    Vector<dim> so_far = own.offset(at);
    for (int v = 0; v <= dim; ++v)
    {
      in_parent += at[v] * corners[v];
      so_far += at[v] * moves[v];
    }
    return parent.shape.offset(in_parent) - so_far;
  }

  bool bend(const CellEdge &edge, Bend<dim> &result) const
  {
    if (!follows(supports[edge[0]] | supports[edge[1]]) &&
        !(is_early[edge[0]] && is_early[edge[1]]))
      return false;
    const bool is_forward = cell.vertices[edge[0]].id < cell.vertices[edge[1]].id;
    const int from = edge[is_forward ? 0 : 1];
    const int to = edge[is_forward ? 1 : 0];
    const auto along = Bend<dim>::through(
        [&](const double t)
        {
          return parent.shape.offset(corners[from] + t * (corners[to] - corners[from])) -
                 (1 - t) * moves[from] - t * moves[to];
        });
    const Position<dim> &start = cell.vertices[from].position;
    const Position<dim> &end = cell.vertices[to].position;
    const bool slides = is_exact(supports[from] | supports[to]) &&
                        norm(along(0.25, 0.75)) + norm(along(0.75, 0.25)) >
                            1e-9 * norm(end - start) + 1e-14 * norm(start);
    if (!slides && !along.is_visible(start, end))
      return false;
    result = is_forward ? along : along.reversed();
    return true;
  }

  bool bulge(const int face, CellShape<dim> &own) const
  {
    const auto corner = [&](const int v) { return face_vertex(dim, face, v); };
    const unsigned int support = supports[corner(0)] | supports[corner(1)] | supports[corner(2)];
    if (!follows(support) && !(is_early[corner(0)] && is_early[corner(1)] && is_early[corner(2)]))
      return false;
    const Vector<dim> normal = CellGeometry<dim>(cell).outer_normal(face);
    double height = 0;
    const Bulge rest = Bulge::through(
        [&](const FacePoint &at)
        {
          const Vector<dim> miss = shortfall(own, on_face(dim, face, {at[0], at[1], at[2]}));
          height = std::max(height, is_exact(support) ? norm(miss) : std::abs(dot(miss, normal)));
          return miss;
        });
    const double size = std::sqrt(CellGeometry<dim>(cell).face_measure(face));
    if (!(height > 1e-9 * size + 1e-14 * norm(cell.face_centre(face))))
      return false;
    own.bulges[face] = rest;
    return true;
  }

  const MeshCell<dim> &cell;
  const CoarseShape<dim> &parent;

  /// For each vertex: its coordinates in the parent, those that are not zero, and its offset.
  std::array<Vector<dim + 1>, dim + 1> corners{};
  std::array<unsigned int, dim + 1> supports{};
  std::array<Vector<dim>, dim + 1> moves{};
  std::array<bool, dim + 1> is_early{};
};

template <int dim>
CellShapes<dim> follow(std::vector<MeshCell<dim>> &cells,
                       const std::vector<CoarseShape<dim>> &parents, const int refinements,
                       const bool first_halves_follow)
{
  std::unordered_map<GlobalIndex, const CoarseShape<dim> *> by_id;
  for (const CoarseShape<dim> &parent : parents)
    by_id[parent.cell.id] = &parent;

  CellShapes<dim> shapes;
  for (MeshCell<dim> &cell : cells)
    if (const auto parent = by_id.find(cell.coarse_id()); parent != by_id.end())
    {
      const auto shape =
          ChildShape<dim>(cell, *parent->second, std::ldexp(1., refinements), first_halves_follow)
              .shape();
      const CellMap<dim> map(cell, shape ? &*shape : nullptr);
      if (refinements > 0 && !(map.chord.measure > 0 && (!shape || map.least_stretch() > 0)))
        throw InputError(text("Refinement folds the curved cell at ",
                              place(parent->second->cell.centre()),
                              ", which is too thin for its bends. Use a finer mesh file instead, "
                              "or Curved = false."));
      if (shape)
        shapes[cell.id] = *shape;
    }
  return shapes;
}
} // namespace

template <int dim>
void curve_cells(CoarseMesh<dim> &mesh, const Bends<dim> &bends, const Bulges &bulges,
                 const std::string &mesh_name, KnownConnectivity<dim> known, const ShapeRules rules)
{
  if (bends.empty() && bulges.empty())
    return;
  MeshBends<dim> mended(mesh.cells, bends, bulges, std::move(known));
  if (const auto straight = unfold(mended, rules); !straight.empty())
    mesh.warnings.push_back(
        text("In ", mesh_name, ", ", straight.size(),
             " cell(s) would fold if they followed the boundary, and stay straight: at ",
             some_places(straight), ". Use shorter edges there, and no cell with two ",
             element_words[dim - 1], "s on one smooth ", shape_words[dim - 1], "."));
  for (const MeshCell<dim> &cell : mesh.cells)
    if (const auto shape = mended.shape(cell))
      mesh.shapes.push_back({cell, *shape, 0});
  mark_bent_parts(mesh.shapes, mended, rules);
}

template <int dim>
CellShapes<dim> follow_shapes(std::vector<MeshCell<dim>> &cells,
                              const std::vector<CoarseShape<dim>> &parents, const int refinements)
{
  return follow(cells, parents, refinements, false);
}

template <int dim>
CellShapes<dim> follow_bisected_shapes(std::vector<MeshCell<dim>> &cells,
                                       const std::vector<CoarseShape<dim>> &parents,
                                       const int refinements)
{
  return follow(cells, parents, refinements + max_levels(dim), refinements == 0);
}

template decltype(curve_cells<2>) curve_cells<2>;
template decltype(curve_cells<3>) curve_cells<3>;
RDMOOD_INSTANTIATE_FUNCTION(follow_shapes);
RDMOOD_INSTANTIATE_FUNCTION(follow_bisected_shapes);
} // namespace rdmood
