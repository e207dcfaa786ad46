#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/mesh/gmsh_file.h>

#include <boost/algorithm/string/predicate.hpp>
#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <unistd.h>
#include <unordered_map>

namespace rdmood
{
namespace
{
namespace fs = std::filesystem;

/// Gmsh's library, silent, for the life of this object.
class GmshLibrary
{
public:
  GmshLibrary()
  {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.AbortOnError", 0);
    gmsh::logger::start();
  }
  GmshLibrary(const GmshLibrary &) = delete;
  GmshLibrary &operator=(const GmshLibrary &) = delete;
  ~GmshLibrary()
  {
    gmsh::logger::stop();
    gmsh::finalize();
  }

  /// Gmsh logs most errors and carries on with what it has.
  static std::string first_error()
  {
    const std::string prefix = "Error: ";
    std::vector<std::string> log;
    gmsh::logger::get(log);
    for (const std::string &line : log)
      if (boost::starts_with(line, prefix))
        return line.substr(prefix.size());
    return {};
  }
};

/// A private copy of a mesh. Beside the original, Gmsh would also run a script named FILE.opt.
class PrivateCopy
{
public:
  explicit PrivateCopy(const std::string &bytes)
  {
    std::string name = fs::temp_directory_path() / "rdmood-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
      throw RunFailure(text("Cannot create ", name, ": ", strerror(errno), "."));
    folder = name;
    write_file(path(), [&](std::ostream &out) { out << bytes; });
  }
  PrivateCopy(const PrivateCopy &) = delete;
  PrivateCopy &operator=(const PrivateCopy &) = delete;
  ~PrivateCopy()
  {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  }

  fs::path path() const { return folder / "mesh.msh"; }

private:
  fs::path folder;
};

/// Gmsh runs what is not a mesh as a script, and hangs on some files that are cut short.
std::string checked_msh(const std::string &path)
{
  std::string bytes = read_file(path, "mesh file");
  if (boost::starts_with(bytes, "\xEF\xBB\xBF"))
    bytes.erase(0, 3);
  bytes.erase(0, bytes.find_first_not_of(" \t\r\n"));
  if (bytes.empty())
    throw InputError(text(path, ": the mesh file is empty."));
  if (!boost::starts_with(bytes, "$MeshFormat"))
    throw InputError(text(path, ": this is not a Gmsh mesh; it does not start with $MeshFormat."));

  for (const std::string section : {"MeshFormat", "PhysicalNames", "Entities", "Nodes", "Elements",
                                    "Periodic", "NodeData", "ElementData"})
  {
    const bool is_open = bytes.find("$" + section) != std::string::npos;
    if (is_open && bytes.find("$End" + section) == std::string::npos)
      throw InputError(text(path, ": the file is cut short inside $", section, "."));
    if (!is_open && section == "Elements")
      throw InputError(text(path, ": the file ends before $Elements. It is cut short, or was "
                                  "saved before meshing."));
  }
  return bytes;
}

void load(const std::string &path)
{
  std::string name_in_gmsh = path;
  std::string error;
  try
  {
    if (boost::iends_with(path, ".geo"))
    {
      read_file(path, "mesh file");
      gmsh::open(path);
      if (GmshLibrary::first_error().empty())
        gmsh::model::mesh::generate(2);
    }
    else
    {
      const PrivateCopy copy(checked_msh(path));
      name_in_gmsh = copy.path();
      gmsh::open(name_in_gmsh);
    }
    error = GmshLibrary::first_error();
  }
  catch (const InputError &)
  {
    throw;
  }
  catch (const RunFailure &)
  {
    throw;
  }
  catch (...)
  {
    error = GmshLibrary::first_error();
    error = error.empty() ? "the file is damaged" : error;
  }

  if (error.empty())
    return;
  if (const auto at = error.find(name_in_gmsh); at != std::string::npos)
    error.replace(at, name_in_gmsh.size(), path);
  throw InputError(text(path, ": Gmsh cannot read it: ", error, "."));
}

/// Calls visit(corner nodes, order) for the elements of one entity, or of all with entity = -1.
template <typename Visitor>
void for_each_element(const int dim, const int entity, const Visitor &visit)
{
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> tags;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, tags, nodes, dim, entity);
  for (std::size_t t = 0; t < types.size(); ++t)
  {
    std::string name;
    std::vector<double> reference_nodes;
    int element_dim = 0;
    int order = 0;
    int n_nodes = 0;
    int n_corners = 0;
    gmsh::model::mesh::getElementProperties(types[t], name, element_dim, order, n_nodes,
                                            reference_nodes, n_corners);
    for (auto first = nodes[t].begin(); first != nodes[t].end(); first += n_nodes)
      visit(std::vector<std::size_t>(first, first + n_corners), order);
  }
}

/// Copies Gmsh's current model.
class Extractor
{
public:
  explicit Extractor(std::string path) : path(std::move(path))
  {
    std::vector<std::size_t> tags;
    std::vector<double> parametric;
    gmsh::model::mesh::getNodes(tags, coordinates, parametric, -1, -1, false, false);
    for (std::size_t i = 0; i < tags.size(); ++i)
      nodes[tags[i]] = {i, no_index};
  }

  RawMesh<2> extract()
  {
    for_each_element(3, -1,
                     [&](const auto &corners, int)
                     {
                       throw InputError(text(path, ": there is a 3D cell at ", where(corners[0]),
                                             ". Meshes must be 2D."));
                     });
    read_cells();
    check_flatness();
    read_groups();
    return std::move(mesh);
  }

private:
  struct Node
  {
    std::size_t position;
    /// Only the corners of cells become vertices.
    Index vertex;
  };

  const double *position(const std::size_t tag) const
  {
    return &coordinates[3 * nodes.at(tag).position];
  }

  std::string where(const std::size_t tag) const
  {
    const double *x = position(tag);
    return text("(", x[0], ", ", x[1], ", ", x[2], ")");
  }

  Index vertex(const std::size_t tag)
  {
    Index &index = nodes.at(tag).vertex;
    if (index == no_index)
    {
      const double *x = position(tag);
      if (!std::isfinite(x[0] + x[1] + x[2]))
        throw InputError(text(path, ": node ", tag, " lies at ", where(tag), "."));
      index = mesh.vertices.size();
      mesh.vertices.push_back({{x[0], x[1]}});
      vertex_tags.push_back(tag);
    }
    return index;
  }

  void read_cells()
  {
    int highest_order = 1;
    // MSH 2.2 repeats a cell for each group that holds it.
    std::set<std::array<std::size_t, 4>> seen;
    for_each_element(
        2, -1,
        [&](const std::vector<std::size_t> &c, const int order)
        {
          highest_order = std::max(highest_order, order);
          std::array<std::size_t, 4> key{c[0], c[1], c[2], c.size() > 3 ? c[3] : 0};
          std::sort(key.begin(), key.end());
          if (!seen.insert(key).second)
            return;
          if (c.size() == 3)
            mesh.simplices.push_back({vertex(c[0]), vertex(c[1]), vertex(c[2])});
          else
            mesh.quadrilaterals.push_back({vertex(c[0]), vertex(c[1]), vertex(c[2]), vertex(c[3])});
        });
    if (seen.empty())
      throw InputError(text(path, ": there are no triangles or quadrilaterals. Mesh it in 2D, and "
                                  "put the surface in a Physical Surface if there are groups."));
    if (highest_order > 1)
      mesh.warnings.push_back(text(path, " has elements of order ", highest_order,
                                   ". Only their corners are used, so edges are straight."));
  }

  void check_flatness() const
  {
    const double *origin = position(vertex_tags[0]);
    double extent = 0;
    for (const auto &x : mesh.vertices)
      extent = std::max(extent, std::hypot(x[0] - origin[0], x[1] - origin[1]));
    for (const std::size_t tag : vertex_tags)
      if (std::abs(position(tag)[2] - origin[2]) > 1e-8 * extent)
        throw InputError(text(path,
                              ": the mesh must lie in a plane of constant z, but has nodes at ",
                              where(vertex_tags[0]), " and ", where(tag), "."));
  }

  void read_groups()
  {
    gmsh::vectorpair groups;
    gmsh::model::getPhysicalGroups(groups, 1);
    for (const auto &dim_and_number : groups)
    {
      const int number = dim_and_number.second;
      BoundaryGroup group{"", std::to_string(number)};
      gmsh::model::getPhysicalName(1, number, group.name);
      std::vector<int> curves;
      gmsh::model::getEntitiesForPhysicalGroup(1, number, curves);
      for (const int curve : curves)
        for_each_element(1, curve,
                         [&](const std::vector<std::size_t> &ends, int)
                         {
                           const Index a = nodes.at(ends[0]).vertex;
                           const Index b = nodes.at(ends[1]).vertex;
                           mesh.groups[{std::min(a, b), std::max(a, b)}].insert(group);
                         });
    }
  }

  std::string path;
  std::vector<double> coordinates;
  std::unordered_map<std::size_t, Node> nodes;
  std::vector<std::size_t> vertex_tags;
  RawMesh<2> mesh;
};
} // namespace

RawMesh<2> read_gmsh_file(const std::string &path)
{
  const GmshLibrary library;
  load(path);
  return Extractor(path).extract();
}
} // namespace rdmood
