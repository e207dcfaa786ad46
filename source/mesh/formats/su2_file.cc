#include <rdmood/base/encoding.h>
#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/mesh/formats/file_cells.h>
#include <rdmood/mesh/formats/su2_file.h>

#include <boost/algorithm/string.hpp>

#include <charconv>

namespace rdmood
{
namespace
{
/// By their dimension, the elements' types with their numbers of points. SU2 numbers them as VTK
/// does.
const std::array<std::map<std::size_t, std::size_t>, 4> su2_types{
    {{}, {{3, 2}}, {{5, 3}, {9, 4}}, {{10, 4}, {12, 8}, {13, 6}, {14, 5}}}};
constexpr std::array<const char *, 4> su2_type_names{
    "", "3, a line", "5 or 9: a triangle or a quadrilateral",
    "10, 12, 13 or 14: a tetrahedron, a hexahedron, a prism or a pyramid"};

/// A marker's name may hold either sign, so there a comment must follow a space, and begin with %.
std::size_t start_of_comment(const std::string &line)
{
  const std::size_t sign = line.find_first_of("%#");
  if (sign == std::string::npos || !boost::istarts_with(boost::trim_left_copy(line), "MARKER_TAG"))
    return sign;
  const std::size_t name = line.find_first_not_of(' ', line.find('=') + 1);
  const bool is_quoted = name != std::string::npos && line[name] == '"';
  return line.find(" %", is_quoted ? line.find('"', name + 1) : name);
}

struct ElementRow
{
  std::size_t line;
  std::vector<std::size_t> nodes;
};

template <int dim>
class Su2Reader
{
public:
  explicit Su2Reader(const std::string &path)
      : path(path), lines(decoded_lines(read_file(path, "mesh file"), path))
  {
    for (std::string &line : lines)
      line = boost::trim_copy(line.substr(0, start_of_comment(line)));
  }

  bool announces_its_dimension()
  {
    for (; has_more(); ++next)
      if (!is_at_row() && keyword() == "NDIME")
        return number<std::size_t>(words(value_at(next))[0], next) == dim;
    return false;
  }

  RawMesh<dim> read()
  {
    if (!has_more())
      throw InputError(text(path, ": the mesh file is empty."));
    while (has_more())
      read_block();
    for (const char *needed : {"NDIME", "NPOIN", "NELEM"})
      if (first_lines.count(needed) == 0)
        throw InputError(text(path, ": there is no ", needed,
                              "=. The file is cut short, or is not an SU2 mesh."));
    if (cells.empty())
      refuse(first_lines["NELEM"], "there are no cells");
    const std::string count =
        text("NMARK announces ", n_markers, " marker(s), but there are ", markers.size());
    if (n_markers > markers.size())
      refuse(first_lines["NMARK"], count);
    if (n_markers < markers.size())
      warn(markers[n_markers].line, count + ". All are read");
    return assemble();
  }

private:
  struct Marker
  {
    std::size_t line;
    std::string name;
    std::vector<ElementRow> sides;
  };

  [[noreturn]] void refuse(const std::size_t line, const std::string &cause) const
  {
    throw InputError(text(path, ":", line + 1, ": ", cause, "."));
  }

  void warn(const std::size_t line, const std::string &cause)
  {
    warnings.push_back(text(path, ":", line + 1, ": ", cause, "."));
  }

  /// Skips blank lines.
  bool has_more()
  {
    while (next < lines.size() && lines[next].empty())
      ++next;
    return next < lines.size();
  }

  bool is_at_row() { return has_more() && lines[next].find('=') == std::string::npos; }

  /// Between blocks, SU2 passes over such lines as a title or END.
  bool is_at_text()
  {
    if (!is_at_row())
      return false;
    const std::string word = words(lines[next])[0];
    return first_lines.empty() || word.find_first_of("0123456789") == std::string::npos ||
           word.find_first_not_of("0123456789+-.,eEdD") != std::string::npos;
  }

  /// Of the next line, which has one; it stays the next.
  std::string keyword() const
  {
    return boost::to_upper_copy(boost::trim_copy(lines[next].substr(0, lines[next].find('='))));
  }

  std::string value_at(const std::size_t line) const
  {
    return boost::trim_copy(lines[line].substr(lines[line].find('=') + 1));
  }

  static std::vector<std::string> words(const std::string &row)
  {
    std::vector<std::string> found;
    return boost::split(found, row, boost::is_any_of(" "), boost::token_compress_on);
  }

  template <typename Number>
  Number number(std::string word, const std::size_t line) const
  {
    const std::string typed = word.substr(0, 40);
    // Fortran writes 1.0D+00.
    std::replace_if(word.begin(), word.end(), boost::is_any_of("Dd"), 'e');
    Number value{};
    const char *last = word.data() + word.size();
    const auto [end, error] = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), last, value);
    if (error != std::errc() || end != last || !(std::abs(static_cast<double>(value)) <= 1e100))
      refuse(line, text("expected ",
                        std::is_integral_v<Number> ? "a whole number of at least 0"
                                                   : "a finite number with a decimal point",
                        ", but found '", typed, "'"));
    return value;
  }

  void read_block()
  {
    if (is_at_text())
    {
      ++next;
      return;
    }
    if (is_at_row())
      refuse(next, text("expected a keyword such as NPOIN=, but found '", lines[next].substr(0, 40),
                        "'"));
    const std::string key = keyword();
    const std::size_t line = next++;
    const std::string value = value_at(line);
    const auto count = [&] { return number<std::size_t>(words(value)[0], line); };

    const bool is_single = key == "NDIME" || key == "NPOIN" || key == "NELEM" || key == "NMARK";
    if (is_single && !first_lines.emplace(key, line).second)
      refuse(line, text(key, " stands twice; first at line ", first_lines[key] + 1,
                        ". Only one zone can be read"));
    if (key == "NZONE" && count() != 1)
      refuse(line, text("the mesh has ", count(), " zones. Only one can be read"));
    if (key == "NDIME" && count() != dim)
      refuse(line, text("the mesh has ", count(), " dimension(s). Meshes must be ",
                        count() == 2 || count() == 3 ? text(dim, "D here") : "2D or 3D"));

    if ((key == "AOA_OFFSET" || key == "AOS_OFFSET") &&
        value.substr(0, value.find_first_of("eEdD")).find_first_of("123456789") !=
            std::string::npos)
      warn(line, text("SU2 adds this ", key, " of ", words(value)[0],
                      " degrees to the free stream's angle. rdmood does not, so add it in the "
                      "case's velocity"));

    if (key == "NPOIN")
      read_rows(line, count(), [&] { read_point(); });
    else if (key == "NELEM")
      read_rows(line, count(), [&] { cells.push_back(read_element(dim)); });
    else if (key == "NMARK")
      n_markers = count();
    else if (key == "MARKER_TAG")
      read_marker(line, value);
    else if (key == "MARKER_ELEMS")
      refuse(line, "MARKER_ELEMS must follow a MARKER_TAG");
    else
      // Such as periodic transformations, and the boxes of shape optimisation.
      while (!is_single && is_at_row())
        ++next;
  }

  void read_rows(const std::size_t header, const std::size_t announced,
                 const std::function<void()> &read_row)
  {
    std::size_t rows = 0;
    for (; is_at_row() && !(rows >= announced && is_at_text()); ++next, ++rows)
      read_row();
    if (rows != announced)
      refuse(header, text("'", lines[header], "' announces ", announced, " rows, but ", rows,
                          has_more() ? " follow" : " follow, and then the file ends"));
  }

  void read_point()
  {
    const std::vector<std::string> row = words(lines[next]);
    if (row.size() < dim)
      refuse(next, text("a point needs ", dim == 2 ? "two" : "three", " coordinates"));
    Position<dim> &point = points.emplace_back();
    for (int d = 0; d < dim; ++d)
      point[d] = number<double>(row[d], next);
  }

  ElementRow read_element(const int element_dim) const
  {
    const std::vector<std::string> row = words(lines[next]);
    const auto type = number<std::size_t>(row[0], next);
    if (su2_types[element_dim].count(type) == 0)
      refuse(next,
             text("the element type is ", type, ", but must be ", su2_type_names[element_dim]));
    const std::size_t n_nodes = su2_types[element_dim].at(type);
    if (row.size() <= n_nodes)
      refuse(next, text("an element of type ", type, " needs ", n_nodes, " points"));
    ElementRow element{next, {}};
    for (std::size_t i = 1; i <= n_nodes; ++i)
      element.nodes.push_back(number<std::size_t>(row[i], next));
    return element;
  }

  void read_marker(const std::size_t line, const std::string &name)
  {
    if (name.empty() || !has_more() || keyword() != "MARKER_ELEMS")
      refuse(line, "MARKER_TAG needs a name, and MARKER_ELEMS on the next line");
    Marker &marker =
        markers.emplace_back(Marker{line, boost::trim_copy_if(name, boost::is_any_of("\"'")), {}});
    const std::size_t header = next++;
    const auto count = number<std::size_t>(words(value_at(header))[0], header);
    if (count > 0 &&
        (marker.name == "SEND_RECEIVE" || (has_more() && !is_at_row() && keyword() == "SEND_TO")))
      refuse(line, "SEND_RECEIVE marks a halo: cells that an old SU2 copied across periodic sides "
                   "or partitions. Use the mesh as it was before that, and set Mesh/Periodic for "
                   "periodic sides");
    read_rows(header, count, [&] { marker.sides.push_back(read_element(dim - 1)); });
  }

  void check_nodes(const ElementRow &element) const
  {
    for (const std::size_t node : element.nodes)
      if (node >= points.size())
        refuse(element.line, text("there is no point ", node, ". The ", points.size(),
                                  " points are counted from 0"));
  }

  /// Each marked side must be a cell's.
  void check_markers() const
  {
    std::map<std::set<std::size_t>, const ElementRow *> loose;
    std::vector<bool> is_marked(points.size(), false);
    for (const Marker &marker : markers)
      for (const ElementRow &side : marker.sides)
      {
        check_nodes(side);
        loose[{side.nodes.begin(), side.nodes.end()}] = &side;
        for (const std::size_t node : side.nodes)
          is_marked[node] = true;
      }
    for (const ElementRow &cell : cells)
      for (const std::vector<int> &side : sides_of_element(dim, cell.nodes.size()))
      {
        std::set<std::size_t> nodes;
        for (std::size_t i = 0; i < side.size() && is_marked[cell.nodes[side[i]]]; ++i)
          nodes.insert(cell.nodes[side[i]]);
        if (nodes.size() == side.size())
          loose.erase(nodes);
      }
    if (loose.empty())
      return;
    const ElementRow &side = *loose.begin()->second;
    refuse(side.line, dim == 2 ? text("no cell has an edge from point ", side.nodes[0],
                                      " to point ", side.nodes[1])
                               : text("no cell has a face with the points ", joined(side.nodes)));
  }

  RawMesh<dim> assemble() const
  {
    // Only the corners of cells become vertices.
    RawMesh<dim> mesh;
    mesh.warnings = warnings;
    std::vector<Index> vertices(points.size(), no_index);
    const auto corners_of = [&](const ElementRow &element)
    {
      check_nodes(element);
      ElementCorners corners;
      for (const std::size_t node : element.nodes)
      {
        if (std::count(element.nodes.begin(), element.nodes.end(), node) > 1)
          refuse(element.line, text("the element has point ", node, " twice"));
        if (vertices[node] == no_index)
        {
          vertices[node] = mesh.vertices.size();
          mesh.vertices.push_back(points[node]);
        }
        corners.push_back(vertices[node]);
      }
      return corners;
    };
    for (const ElementRow &cell : cells)
      add_cell(mesh, corners_of(cell), path);

    check_markers();
    for (const Marker &marker : markers)
    {
      mesh.idle_groups[{marker.name, ""}] = text("it holds no ", element_words[dim - 1]);
      for (const ElementRow &side : marker.sides)
        add_to_group(mesh, corners_of(side), {marker.name, ""});
    }
    return mesh;
  }

  std::string path;
  std::vector<std::string> lines;
  std::size_t next = 0;

  /// Of the keywords that may stand only once.
  std::map<std::string, std::size_t> first_lines;
  std::vector<Position<dim>> points;
  std::vector<ElementRow> cells;
  std::size_t n_markers = 0;
  std::vector<Marker> markers;
  std::vector<std::string> warnings;
};
} // namespace

bool is_su2_file(const std::string &path)
{
  return boost::iends_with(path, ".su2");
}

template <int dim>
RawMesh<dim> read_su2_file(const std::string &path)
{
  return Su2Reader<dim>(path).read();
}

int su2_file_dimension(const std::string &path)
{
  return Su2Reader<3>(path).announces_its_dimension() ? 3 : 2;
}

template RawMesh<2> read_su2_file(const std::string &);
template RawMesh<3> read_su2_file(const std::string &);
} // namespace rdmood
