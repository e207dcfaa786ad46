#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/mesh/formats/gmsh_file.h>
#include <rdmood/mesh/formats/msh_text.h>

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
  PrivateCopy(const std::string &bytes, const char *file_name) : file_name(file_name)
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

  fs::path path() const { return folder / file_name; }

private:
  fs::path folder;
  fs::path file_name;
};

/// Gmsh would end the whole process there, with status 0.
void refuse_exit_command(const std::string &script, const std::string &path)
{
  const auto skip_to = [&](const char *end, const std::size_t from)
  { return std::min(script.find(end, from), script.size()); };
  for (std::size_t i = 0; i < script.size(); ++i)
    if (script.compare(i, 2, "//") == 0)
      i = skip_to("\n", i);
    else if (script.compare(i, 2, "/*") == 0)
      i = skip_to("*/", i + 2) + 1;
    else if (script[i] == '"')
      i = skip_to("\"", i + 1);
    else if (std::isalpha(static_cast<unsigned char>(script[i])) != 0)
    {
      const std::size_t start = i;
      while (std::isalnum(static_cast<unsigned char>(script[i + 1])) != 0 || script[i + 1] == '_')
        ++i;
      if (script.compare(start, i + 1 - start, "Exit") == 0)
        throw InputError(text(path, ":", 1 + std::count(script.data(), &script[i], '\n'),
                              ": Exit would end the run too. Remove it."));
    }
}

void run_script(const std::string &path)
{
  const std::string script = read_file(path, "mesh file");
  if (script.find('\0') != std::string::npos)
    throw InputError(text(path, ": Gmsh cannot read this encoding. Save the script as UTF-8."));
  refuse_exit_command(script, path);

  // Gmsh drops statements from a last line that has no line end, unless the file is included.
  const std::string full_path = fs::absolute(path);
  if (boost::ends_with(script, "\n") || full_path.find('"') != std::string::npos)
    gmsh::open(path);
  else
    gmsh::open(PrivateCopy(text("Include \"", full_path, "\";\n"), "include.geo").path());
  if (GmshLibrary::first_error().empty())
    gmsh::model::mesh::generate(2);
}

/// What the extraction must know about the file.
struct Source
{
  /// MSH 2 gives each element its own group, and converters put all elements in one entity.
  bool entities_are_groups = false;
  bool names_groups = false;
  bool is_script = false;
};

Source load(const std::string &path)
{
  Source source;
  std::string name_in_gmsh = path;
  std::string error;
  try
  {
    source.is_script = boost::iends_with(path, ".geo");
    if (source.is_script)
      run_script(path);
    else
    {
      const MshText msh(path);
      source.entities_are_groups = msh.version < 3;
      source.names_groups = msh.bytes.find("$PhysicalNames") != std::string::npos;
      const PrivateCopy copy(msh.bytes, "mesh.msh");
      name_in_gmsh = copy.path();
      gmsh::option::setNumber("Mesh.SwitchElementTags", source.entities_are_groups ? 1 : 0);
      gmsh::option::setNumber("Mesh.PartitionConvertMsh2", 0);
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
    return source;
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
  Extractor(std::string path, const Source &source) : path(std::move(path)), source(source)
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

  /// Of a script, those that Gmsh would save: a hole may be a surface too. -1 stands for all.
  std::set<int> surfaces()
  {
    gmsh::vectorpair groups;
    gmsh::model::getPhysicalGroups(groups, 2);
    double saves_all = 0;
    gmsh::option::getNumber("Mesh.SaveAll", saves_all);
    if (!source.is_script || groups.empty() || saves_all != 0)
      return {-1};

    std::set<int> chosen;
    for (const auto &group : groups)
    {
      std::vector<int> members;
      gmsh::model::getEntitiesForPhysicalGroup(2, group.second, members);
      chosen.insert(members.begin(), members.end());
    }
    gmsh::vectorpair all;
    gmsh::model::getEntities(all, 2);
    if (all.size() > chosen.size())
      mesh.warnings.push_back(text(path, " has ", all.size() - chosen.size(),
                                   " surface(s) in no Physical Surface. They are left out."));
    return chosen;
  }

  void read_cells()
  {
    int highest_order = 1;
    // MSH 2.2 repeats a cell for each group that holds it.
    std::set<std::array<std::size_t, 4>> seen;
    for (const int surface : surfaces())
      for_each_element(2, surface,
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
                           mesh.quadrilaterals.push_back(
                               {vertex(c[0]), vertex(c[1]), vertex(c[2]), vertex(c[3])});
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
    if (source.entities_are_groups)
      gmsh::model::getEntities(groups, 1);
    else
      gmsh::model::getPhysicalGroups(groups, 1);
    for (const auto &dim_and_number : groups)
    {
      const int number = dim_and_number.second;
      if (number == 0)
        continue;
      BoundaryGroup group{"", std::to_string(number)};
      gmsh::model::getPhysicalName(1, number, group.name);
      std::vector<int> curves{number};
      if (!source.entities_are_groups)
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
    if (source.entities_are_groups && source.names_groups && mesh.groups.empty())
      mesh.warnings.push_back(text(path, " names groups, but no edge is in one. MSH 2 loses them "
                                         "when all elements are saved; MSH 4.1 keeps them."));
  }

  std::string path;
  Source source;
  std::vector<double> coordinates;
  std::unordered_map<std::size_t, Node> nodes;
  std::vector<std::size_t> vertex_tags;
  RawMesh<2> mesh;
};
} // namespace

RawMesh<2> read_gmsh_file(const std::string &path)
{
  const GmshLibrary library;
  return Extractor(path, load(path)).extract();
}
} // namespace rdmood
