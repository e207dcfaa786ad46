#include <rdmood/base/errors.h>
#include <rdmood/mesh/formats/geo_script.h>
#include <rdmood/mesh/formats/geo_size.h>
#include <rdmood/mesh/formats/gmsh_curves.h>
#include <rdmood/mesh/formats/gmsh_elements.h>
#include <rdmood/mesh/formats/gmsh_file.h>
#include <rdmood/mesh/formats/gmsh_model.h>
#include <rdmood/mesh/formats/msh_text.h>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <gmsh.h>

#include <iostream>

namespace rdmood
{
namespace
{
/// Gmsh's library, silent, for the life of this object.
class GmshLibrary
{
public:
  explicit GmshLibrary(const std::string &path)
  {
    gmsh::initialize(0, nullptr, false);
    set_options();
    gmsh::logger::start();
    open_file = &path;
    [[maybe_unused]] static const int is_guarded = std::atexit(refuse_exit);
  }
  GmshLibrary(const GmshLibrary &) = delete;
  GmshLibrary &operator=(const GmshLibrary &) = delete;
  ~GmshLibrary()
  {
    open_file = nullptr;
    gmsh::logger::stop();
    gmsh::finalize();
  }

  /// A script may change these.
  static void set_options()
  {
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.AbortOnError", 0);
    gmsh::option::setNumber("General.Verbosity", 2);
  }

  /// Gmsh logs most errors and carries on with what it has. It throws what is no std::exception.
  void call(const std::function<void()> &work,
            const std::function<std::string(std::string)> &in_users_words) const
  {
    std::string error;
    try
    {
      work();
      // A script that turns the log off cannot hide this one.
      gmsh::logger::getLastError(error);
    }
    catch (const std::bad_alloc &)
    {
      throw;
    }
    catch (...)
    {
      error = "the file is damaged";
    }
    const std::string prefix = "Error: ";
    std::vector<std::string> log;
    gmsh::logger::get(log);
    const auto first =
        std::find_if(log.begin(), log.end(),
                     [&](const std::string &line) { return boost::starts_with(line, prefix); });
    if (first != log.end())
      error = first->substr(prefix.size());
    if (!error.empty())
      throw InputError(text(*open_file, ": Gmsh cannot read it: ", in_users_words(error), "."));
    set_options();
  }

private:
  /// An Exit in a file whose name is computed is not seen beforehand, and would give status 0.
  static void refuse_exit()
  {
    if (open_file == nullptr)
      return;
    std::cerr << text("rdmood: ", *open_file,
                      ": a file that it includes calls Exit, which ends the run too. Remove it.\n");
    std::_Exit(2);
  }

  static inline const std::string *open_file = nullptr;
};

bool is_script(const std::string &path)
{
  return boost::iends_with(path, ".geo");
}

template <int dim>
RawMesh<dim> mesh_script(const std::string &path, const std::function<void(double)> &before_meshing,
                         const ShapeRules rules)
{
  const GeoScript script(path);
  const GmshLibrary library(path);
  const auto in_users_words = [&](const std::string &message)
  { return script.as_users_message(message); };
  library.call([&] { gmsh::open(script.entry); }, in_users_words);

  if (before_meshing)
    before_meshing(estimate_cells_of_model(dim));
  // The pieces of a partitioned curve have no shape.
  library.call(gmsh::model::mesh::unpartition, in_users_words);
  // Gmsh fails to put further nodes on a compound, and the shapes are known without them.
  if (script.has_compounds && rules > ShapeRules::first && has_gmsh_geometry())
    gmsh::option::setNumber("Mesh.ElementOrder", 1);
  GmshSource source{path, true, false, {}, rules};
  gmsh::vectorpair groups;
  gmsh::model::getPhysicalGroups(groups, dim - 1);
  for (const auto &[kind, number] : groups)
    gmsh::model::getEntitiesForPhysicalGroup(kind, number, source.first_members[number]);
  library.call([] { gmsh::model::mesh::generate(dim); }, in_users_words);
  return extract_gmsh_model<dim>(source);
}

std::set<BoundaryGroup> named_groups(const std::string &bytes, const int wanted_dim)
{
  std::set<BoundaryGroup> groups;
  const std::size_t start = std::min(bytes.find("$PhysicalNames"), bytes.size());
  std::istringstream in(bytes.substr(start, bytes.find("$EndPhysicalNames") - start));
  for (std::string line; std::getline(in, line);)
  {
    int dim = 0;
    std::string number;
    const std::size_t quote = line.find('"');
    if (std::istringstream(line) >> dim >> number && dim == wanted_dim &&
        quote != std::string::npos)
      groups.insert({line.substr(quote + 1, line.rfind('"') - quote - 1), number});
  }
  return groups;
}

void check_element_count(const MshText &msh, const std::string &path)
{
  std::size_t count = 0;
  for_each_gmsh_element(-1, -1, [&](const GmshElement & /*element*/) { ++count; });
  if (count < msh.n_elements)
    throw InputError(
        text(path, ": ", msh.n_elements - count,
             " element(s) repeat the number of another. Save it as ASCII, or as MSH 4.1."));
}

/// A piece of a split mesh borders on partitions that it does not hold.
void check_partitions(const MshText &msh, const std::string &path, const int mesh_dim)
{
  std::array<std::set<int>, 4> partitions_by_dim;
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities);
  for (const auto &[dim, tag] : entities)
  {
    std::vector<int> partitions;
    gmsh::model::getPartitions(dim, tag, partitions);
    partitions_by_dim[std::min(dim, mesh_dim)].insert(partitions.begin(), partitions.end());
  }
  const std::set<int> &held = partitions_by_dim[mesh_dim];
  const std::set<int> &bordered = partitions_by_dim[mesh_dim - 1];
  if (held.size() == 1 ||
      !std::includes(held.begin(), held.end(), bordered.begin(), bordered.end()))
    throw InputError(
        text(path, ": this is one piece of a mesh that was split into ", msh.n_partitions,
             " partitions. Save it whole, without -part_split; rdmood partitions it itself."));
}

GmshSource open_mesh(const GmshLibrary &library, const MshText &msh, const std::string &path)
{
  // Beside the original, Gmsh would also run a script named FILE.opt.
  PrivateFolder folder;
  const std::string copy = folder.add("mesh.msh", msh.bytes);
  const bool entities_are_groups = msh.version < 3;
  gmsh::option::setNumber("Mesh.SwitchElementTags", entities_are_groups ? 1 : 0);
  gmsh::option::setNumber("Mesh.PartitionConvertMsh2", 0);
  library.call([&] { gmsh::open(copy); },
               [&](const std::string &message)
               {
                 const bool is_of_type = boost::starts_with(message, "Could not create element");
                 return boost::replace_all_copy(message, copy, path) +
                        (is_of_type
                             ? ". It writes some incomplete elements that it cannot read. Save the "
                               "mesh without Mesh.SecondOrderIncomplete, or give the .geo"
                             : "");
               });
  if (msh.n_elements > 0)
    check_element_count(msh, path);
  return {path, false, entities_are_groups, {}};
}

template <int dim>
RawMesh<dim> read_mesh(const std::string &path)
{
  const MshText msh(path);
  const GmshLibrary library(path);
  GmshSource source = open_mesh(library, msh, path);
  if (msh.n_partitions > 1)
    check_partitions(msh, path, dim);

  source.named_groups = named_groups(msh.bytes, dim - 1);
  RawMesh<dim> mesh = extract_gmsh_model<dim>(source);
  if (msh.has_one_partition)
    mesh.warnings.push_back(
        text(path,
             " has all its cells in one partition. It may be one piece of a mesh that was split."));
  return mesh;
}
} // namespace

template <int dim>
RawMesh<dim> read_gmsh_file(const std::string &path,
                            const std::function<void(double)> &before_meshing,
                            const ShapeRules rules)
{
  return is_script(path) ? mesh_script<dim>(path, before_meshing, rules) : read_mesh<dim>(path);
}

int gmsh_file_dimension(const std::string &path)
{
  if (!is_script(path))
  {
    const MshText msh(path);
    const GmshLibrary library(path);
    return gmsh_model_dimension(open_mesh(library, msh, path));
  }
  const GeoScript script(path);
  if (!script.may_make_volumes)
    return 2;
  const GmshLibrary library(path);
  library.call([&] { gmsh::open(script.entry); },
               [&](const std::string &message) { return script.as_users_message(message); });
  return gmsh_model_dimension({path, true, false, {}});
}

template RawMesh<2> read_gmsh_file(const std::string &, const std::function<void(double)> &,
                                   ShapeRules);
template RawMesh<3> read_gmsh_file(const std::string &, const std::function<void(double)> &,
                                   ShapeRules);
} // namespace rdmood
