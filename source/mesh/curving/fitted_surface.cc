#include <rdmood/mesh/curving/fitted_boundary.h>
#include <rdmood/mesh/curving/fitted_surface.h>
#include <rdmood/mesh/curving/local_surface.h>
#include <rdmood/mesh/curving/surface_shaper.h>

namespace rdmood
{
namespace
{
/// A fit takes rings of faces until it has twice as many nodes as terms, or they turn too far.
constexpr std::size_t enough_samples = 36;
constexpr int most_rings = 4;
constexpr double least_sample_cosine = 0.4;

/// Normals that differ less are those of one plane, whose nodes were saved with few digits.
constexpr double plane_tolerance = 1e-5;

struct Facet
{
  std::array<MeshVertex<3>, 3> corners;
  Vector<3> normal;

  /// Across the edge opposite each corner; no_index at a crease.
  std::array<Index, 3> neighbours{no_index, no_index, no_index};
  bool is_plane = false;
};

class FacetedSurface
{
public:
  FacetedSurface(const std::vector<MeshCell<3>> &cells, const double corner_angle)
  {
    for (const MeshCell<3> &cell : cells)
      for (int face = 0; face <= 3; ++face)
        if (cell.patches[face] != no_patch)
        {
          Facet &facet = facets.emplace_back();
          for (int v = 0; v < 3; ++v)
            facet.corners[v] = cell.vertices[face_vertex(3, face, v)];
          facet.normal = CellGeometry<3>(cell).outer_normal(face);
        }
    join(least_smooth_cosine(corner_angle));
    find_planes();
  }

  std::vector<std::array<MeshVertex<3>, 2>> creases() const
  {
    std::set<std::pair<GlobalIndex, GlobalIndex>> seen;
    std::vector<std::array<MeshVertex<3>, 2>> found;
    for (const Facet &facet : facets)
      for (int e = 0; e < 3; ++e)
        if (facet.neighbours[e] == no_index && seen.insert(edge_of(facet, e)).second)
          found.push_back({facet.corners[(e + 1) % 3], facet.corners[(e + 2) % 3]});
    return found;
  }

  /// The nodes round a facet, on its side of all creases. Nearer rings weigh more.
  std::vector<LocalSurface::Sample> samples(const Index first) const
  {
    std::vector<LocalSurface::Sample> found;
    std::set<GlobalIndex> nodes;
    std::set<Index> reached{first};
    std::vector<Index> ring{first};
    for (int depth = 0; depth <= most_rings && found.size() < enough_samples; ++depth)
    {
      for (const Index facet : ring)
        for (const MeshVertex<3> &corner : facets[facet].corners)
          if (nodes.insert(corner.id).second)
            found.push_back({corner.position, std::pow(0.2, depth)});

      // The next ring is all that can be reached by turning round the nodes so far.
      const auto is_near = [&](const MeshVertex<3> &corner) { return nodes.count(corner.id) > 0; };
      const std::size_t n_inner = ring.size();
      for (std::size_t i = 0; i < ring.size(); ++i)
        for (const Index next : facets[ring[i]].neighbours)
          if (next != no_index &&
              dot(facets[next].normal, facets[first].normal) > least_sample_cosine &&
              std::any_of(facets[next].corners.begin(), facets[next].corners.end(), is_near) &&
              reached.insert(next).second)
            ring.push_back(next);
      ring.erase(ring.begin(), ring.begin() + n_inner);
    }
    return found;
  }

  std::vector<Facet> facets;

private:
  static std::pair<GlobalIndex, GlobalIndex> edge_of(const Facet &facet, const int opposite)
  {
    return std::minmax(facet.corners[(opposite + 1) % 3].id, facet.corners[(opposite + 2) % 3].id);
  }

  void join(const double least_cosine)
  {
    std::map<std::pair<GlobalIndex, GlobalIndex>, std::vector<std::pair<Index, int>>> holders;
    for (Index f = 0; f < facets.size(); ++f)
      for (int e = 0; e < 3; ++e)
        holders[edge_of(facets[f], e)].emplace_back(f, e);
    for (const auto &[edge, sides] : holders)
      if (sides.size() == 2 &&
          dot(facets[sides[0].first].normal, facets[sides[1].first].normal) >= least_cosine)
        for (const int side : {0, 1})
          facets[sides[side].first].neighbours[sides[side].second] = sides[1 - side].first;
  }

  /// A plane region has a node inside it. The strips of a cylinder have none.
  void find_planes()
  {
    std::vector<Index> regions(facets.size(), no_index);
    for (Index first = 0; first < facets.size(); ++first)
    {
      if (regions[first] != no_index)
        continue;
      regions[first] = first;
      std::vector<Index> members{first};
      std::set<GlobalIndex> nodes;
      std::set<GlobalIndex> rim;
      for (std::size_t i = 0; i < members.size(); ++i)
        for (int e = 0; e < 3; ++e)
        {
          const Facet &facet = facets[members[i]];
          const Index next = facet.neighbours[e];
          nodes.insert(facet.corners[e].id);
          if (next != no_index && regions[next] == no_index &&
              norm(facets[next].normal - facets[first].normal) < plane_tolerance)
          {
            regions[next] = first;
            members.push_back(next);
          }
          if (next == no_index || regions[next] != first)
            rim.insert({edge_of(facet, e).first, edge_of(facet, e).second});
        }
      for (const Index member : members)
        facets[member].is_plane = nodes.size() > rim.size();
    }
    for (Index f = 0; f < facets.size(); ++f)
      for (Index &next : facets[f].neighbours)
        if (next != no_index && regions[next] != regions[f] &&
            (facets[f].is_plane || facets[next].is_plane))
          next = no_index;
  }
};
} // namespace

std::pair<Bends<3>, Bulges> fit_surface(const std::vector<MeshCell<3>> &cells,
                                        const double corner_angle)
{
  const FacetedSurface surface(cells, corner_angle);
  const auto creases = surface.creases();
  std::pair<Bends<3>, Bulges> curves{fit_creases(creases, corner_angle), {}};
  SurfaceShaper shaper(curves.first, curves.second);
  for (const auto &[from, to] : creases)
    shaper.keep(from.id, to.id);

  for (Index f = 0; f < surface.facets.size(); ++f)
  {
    const Facet &facet = surface.facets[f];
    if (facet.is_plane)
      continue;
    Triangle triangle{};
    std::array<Position<3>, 3> corners{};
    for (int v = 0; v < 3; ++v)
    {
      triangle[v] = facet.corners[v].id;
      corners[v] = facet.corners[v].position;
    }
    const LocalSurface fit((1. / 3) * (corners[0] + corners[1] + corners[2]), facet.normal,
                           surface.samples(f));

    // The fit misses the corners a little, and the face must not.
    const std::array misses{fit.offset(corners[0]), fit.offset(corners[1]), fit.offset(corners[2])};
    shaper.shape(triangle, corners,
                 [&](const FacePoint &at, const Position<3> &guess)
                 {
                   return guess + (fit.offset(guess) - at[0] * misses[0] - at[1] * misses[1] -
                                   at[2] * misses[2]);
                 });
  }
  return curves;
}
} // namespace rdmood
