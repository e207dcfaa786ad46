#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/output/detail/msh_output.h>
#include <rdmood/space/space.h>

#include <iomanip>
#include <utility>

namespace rdmood
{
namespace
{
/// Gmsh's types of simplices, by their dimension, of order 1 and 3.
constexpr std::array<std::array<int, 2>, 4> msh_types{{{15, 15}, {1, 26}, {2, 21}, {4, 29}}};

/// The lattice's points in Gmsh's order, which differs only in a tetrahedron.
int from_gmsh_order(const Lattice &lattice, const int node)
{
  constexpr std::array<int, 20> cubic{0,  1,  2,  3,  4,  5,  6,  7,  8,  9,
                                      11, 10, 15, 14, 13, 12, 16, 17, 18, 19};
  return lattice.dim == 3 ? cubic[node] : node;
}

/// A group keeps its number if it has one.
std::map<BoundaryGroup, int> group_numbers(const std::vector<Patch> &patches)
{
  std::map<BoundaryGroup, int> numbers;
  int highest = 0;
  for (const Patch &patch : patches)
    for (const BoundaryGroup &group : patch)
      highest = std::max(highest, numbers[group] = std::atoi(group.number.c_str()));
  for (auto &entry : numbers)
    entry.second = entry.second > 0 ? entry.second : ++highest;
  return numbers;
}

template <int dim>
class MshParts
{
public:
  explicit MshParts(const DistributedMesh<dim> &mesh)
      : mesh(mesh), space(mesh, mesh.communicator.max(mesh.shapes.empty() ? 0 : 1) > 0 ? 3 : 1),
        groups(group_numbers(mesh.patches))
  {
  }

  std::string names() const
  {
    std::vector<std::string> lines;
    for (const auto &[group, number] : groups)
      if (!group.name.empty())
        lines.push_back(text(dim - 1, ' ', number, " \"", group.name, "\"\n"));
    return text(lines.size(), '\n', joined(lines, ""));
  }

  /// Each on one rank only.
  std::vector<std::string> nodes() const
  {
    struct Node
    {
      GlobalIndex tag;
      Position<dim> position;
    };
    std::map<GlobalIndex, Position<dim>> positions;
    for (Index cell = 0; cell < mesh.n_owned; ++cell)
      for (int i = 0; i < space.lattice.size; ++i)
        if (const auto [entry, is_new] = positions.try_emplace(tag(cell, i)); is_new)
          entry->second = space.position(cell, i);
    std::vector<Node> list;
    for (const auto &[number, position] : std::exchange(positions, {}))
      list.push_back({number, position});
    for (const Node &node : mesh.communicator.route(
             list, [&](const Node &own) { return (own.tag >> dim) % mesh.communicator.size(); }))
      positions.emplace(node.tag, node.position);

    std::vector<std::string> lines;
    lines.reserve(positions.size());
    for (const auto &[number, position] : positions)
      lines.push_back(text(number, ' ', std::setprecision(17), position[0], ' ',
                           dim > 1 ? position[1 % dim] : 0, ' ', dim > 2 ? position[2 % dim] : 0));
    return lines;
  }

  /// Without their numbers. A face in several groups is listed for each.
  std::vector<std::string> elements() const
  {
    const Lattice &lattice = space.lattice;
    const int order = lattice.degree / 3;
    std::vector<std::string> lines;
    for (Index cell = 0; cell < mesh.n_owned; ++cell)
    {
      std::string &line = lines.emplace_back(text(msh_types[dim][order], " 2 1 1"));
      for (int node = 0; node < lattice.size; ++node)
        line += ' ' + std::to_string(tag(cell, from_gmsh_order(lattice, node)));
      for (int face = 0; face <= dim; ++face)
        if (const int patch = mesh.cells[cell].patches[face]; patch != no_patch)
          for (const BoundaryGroup &group : mesh.patches[patch])
          {
            lines.push_back(
                text(msh_types[dim - 1][order], " 2 ", groups.at(group), ' ', patch + 1));
            for (int i = 0; i < n_control_points(dim - 1, lattice.degree); ++i)
              lines.back() += ' ' + std::to_string(tag(cell, lattice.row_point(face, 0, i)));
          }
    }
    return lines;
  }

private:
  /// Periodic images are nodes of their own.
  GlobalIndex tag(const Index cell, const int i) const
  {
    return (space.global_indices[space.points(cell)[i]] << dim |
            common_shift(mesh.cells[cell], space.lattice[i])) +
           1;
  }

  const DistributedMesh<dim> &mesh;
  Space<dim> space;
  std::map<BoundaryGroup, int> groups;
};

/// The number of all ranks' lines, and then the lines.
void write_in_turn(std::ostream &out, const std::vector<std::string> &lines,
                   const bool numbers_them, const Communicator &communicator)
{
  out << static_cast<GlobalIndex>(communicator.sum(static_cast<double>(lines.size()))) << '\n';
  GlobalIndex count = 0;
  for (int rank = 0; rank < communicator.size(); ++rank)
  {
    const std::string own = rank == communicator.rank() ? joined(lines, "\n") : "";
    const std::vector<char> part = communicator.gather(std::vector(own.begin(), own.end()));
    std::istringstream in(std::string(part.begin(), part.end()));
    for (std::string line; std::getline(in, line);)
      out << (numbers_them ? std::to_string(++count) + ' ' : "") << line << '\n';
  }
}
} // namespace

template <int dim>
void write_msh(const std::filesystem::path &path, const DistributedMesh<dim> &mesh)
{
  const MshParts<dim> parts(mesh);
  bool has_taken_part = false;
  const auto write = [&](std::ostream &out)
  {
    has_taken_part = true;
    out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n"
        << parts.names() << "$EndPhysicalNames\n$Nodes\n";
    write_in_turn(out, parts.nodes(), false, mesh.communicator);
    out << "$EndNodes\n$Elements\n";
    write_in_turn(out, parts.elements(), true, mesh.communicator);
    out << "$EndElements\n";
  };
  std::string failure;
  try
  {
    if (mesh.communicator.is_root())
      write_file(path, write);
  }
  catch (const RunFailure &error)
  {
    failure = error.what();
  }
  // A root that could not open the file must still answer the others.
  if (std::ostream nowhere(nullptr); !has_taken_part)
    write(nowhere);
  if (failure = mesh.communicator.first_text(failure); !failure.empty())
    throw RunFailure(failure);
}

RDMOOD_INSTANTIATE_FUNCTION(write_msh);
} // namespace rdmood
