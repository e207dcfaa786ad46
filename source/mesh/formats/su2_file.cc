#include <rdmood/base/encoding.h>
#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/mesh/formats/su2_file.h>

#include <boost/algorithm/string.hpp>

#include <charconv>

namespace rdmood
{
namespace
{
/// SU2 numbers its elements as VTK does.
constexpr std::size_t line_type = 3;
constexpr std::size_t triangle_type = 5;
constexpr std::size_t quadrilateral_type = 9;

struct ElementRow
{
  std::size_t line;
  std::vector<std::size_t> nodes;
};

class Su2Reader
{
public:
  explicit Su2Reader(const std::string &path)
      : path(path), lines(decoded_lines(read_file(path, "mesh file"), path))
  {
    for (std::string &line : lines)
      line = boost::trim_copy(line.substr(0, line.find('%')));
  }

  RawMesh<2> read()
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
    if (n_markers != markers.size())
      refuse(first_lines.count("NMARK") > 0 ? first_lines["NMARK"] : markers[0].line,
             text("NMARK announces ", n_markers, " marker(s), but there are ", markers.size()));
    return assemble();
  }

private:
  struct Marker
  {
    std::size_t line;
    std::string name;
    std::vector<ElementRow> edges;
  };

  [[noreturn]] void refuse(const std::size_t line, const std::string &cause) const
  {
    throw InputError(text(path, ":", line + 1, ": ", cause, "."));
  }

  /// Skips blank lines.
  bool has_more()
  {
    while (next < lines.size() && lines[next].empty())
      ++next;
    return next < lines.size();
  }

  bool is_at_row() { return has_more() && lines[next].find('=') == std::string::npos; }

  /// Of the next line, which has one; it stays the next.
  std::string keyword() const
  {
    return boost::to_upper_copy(boost::trim_copy(lines[next].substr(0, lines[next].find('='))));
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
    if (is_at_row())
      refuse(next, text("expected a keyword such as NPOIN=, but found '", lines[next].substr(0, 40),
                        "'"));
    const std::string key = keyword();
    const std::size_t line = next++;
    const std::string value = boost::trim_copy(lines[line].substr(lines[line].find('=') + 1));
    const auto count = [&] { return number<std::size_t>(words(value)[0], line); };

    const bool is_single = key == "NDIME" || key == "NPOIN" || key == "NELEM" || key == "NMARK";
    if (is_single && !first_lines.emplace(key, line).second)
      refuse(line, text(key, " stands twice; first at line ", first_lines[key] + 1,
                        ". Only one zone can be read"));
    if (key == "NZONE" && count() != 1)
      refuse(line, text("the mesh has ", count(), " zones. Only one can be read"));
    if (key == "NDIME" && count() != 2)
      refuse(line, text("the mesh has ", count(), " dimension(s). Meshes must be 2D"));

    if (key == "NPOIN")
      read_rows(line, count(), [&] { read_point(); });
    else if (key == "NELEM")
      read_rows(line, count(), [&] { cells.push_back(read_element(false)); });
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
    for (; is_at_row(); ++next, ++rows)
      read_row();
    if (rows != announced)
      refuse(header, text("'", lines[header], "' announces ", announced, " rows, but ", rows,
                          has_more() ? " follow" : " follow, and then the file ends"));
  }

  void read_point()
  {
    const std::vector<std::string> row = words(lines[next]);
    if (row.size() < 2)
      refuse(next, "a point needs two coordinates");
    points.push_back({{number<double>(row[0], next), number<double>(row[1], next)}});
  }

  ElementRow read_element(const bool is_edge) const
  {
    const std::vector<std::string> row = words(lines[next]);
    const auto type = number<std::size_t>(row[0], next);
    if (is_edge ? type != line_type : type != triangle_type && type != quadrilateral_type)
      refuse(next, text("the element type is ", type, ", but must be ",
                        is_edge ? "3, a line" : "5 or 9: a triangle or a quadrilateral"));
    const std::size_t n_nodes = is_edge ? 2 : type == triangle_type ? 3 : 4;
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
    const std::string count = boost::trim_copy(lines[header].substr(lines[header].find('=') + 1));
    read_rows(header, number<std::size_t>(count, header),
              [&] { marker.edges.push_back(read_element(true)); });
  }

  RawMesh<2> assemble() const
  {
    // Only the corners of cells become vertices.
    RawMesh<2> mesh;
    std::vector<Index> vertices(points.size(), no_index);
    std::set<std::array<std::size_t, 2>> edges;
    const auto check_nodes = [&](const ElementRow &element)
    {
      for (const std::size_t node : element.nodes)
        if (node >= points.size())
          refuse(element.line, text("there is no point ", node, ". The ", points.size(),
                                    " points are counted from 0"));
    };
    for (const ElementRow &cell : cells)
    {
      check_nodes(cell);
      std::array<Index, 4> corners{};
      for (std::size_t i = 0; i < cell.nodes.size(); ++i)
      {
        const std::size_t node = cell.nodes[i];
        const std::size_t following = cell.nodes[(i + 1) % cell.nodes.size()];
        if (std::count(cell.nodes.begin(), cell.nodes.end(), node) > 1)
          refuse(cell.line, text("the cell has point ", node, " twice"));
        if (vertices[node] == no_index)
        {
          vertices[node] = mesh.vertices.size();
          mesh.vertices.push_back(points[node]);
        }
        corners[i] = vertices[node];
        edges.insert({std::min(node, following), std::max(node, following)});
      }
      if (cell.nodes.size() == 3)
        mesh.simplices.push_back({corners[0], corners[1], corners[2]});
      else
        mesh.quadrilaterals.push_back(corners);
    }

    for (const Marker &marker : markers)
    {
      mesh.idle_groups[{marker.name, ""}] = "it holds no edge";
      for (const ElementRow &edge : marker.edges)
      {
        check_nodes(edge);
        const auto [low, high] = std::minmax(edge.nodes[0], edge.nodes[1]);
        if (edges.count({low, high}) == 0)
          refuse(edge.line, text("no cell has an edge from point ", low, " to point ", high));
        const auto [a, b] = std::minmax(vertices[low], vertices[high]);
        mesh.groups[{a, b}].insert({marker.name, ""});
      }
    }
    return mesh;
  }

  std::string path;
  std::vector<std::string> lines;
  std::size_t next = 0;

  /// Of the keywords that may stand only once.
  std::map<std::string, std::size_t> first_lines;
  std::vector<Position<2>> points;
  std::vector<ElementRow> cells;
  std::size_t n_markers = 0;
  std::vector<Marker> markers;
};
} // namespace

bool is_su2_file(const std::string &path)
{
  return boost::iends_with(path, ".su2");
}

RawMesh<2> read_su2_file(const std::string &path)
{
  return Su2Reader(path).read();
}
} // namespace rdmood
