#include <rdmood/base/errors.h>
#include <rdmood/restart/detail/stored_mesh.h>

namespace rdmood
{
namespace
{
/// The cell's row in the other tables, then the coefficients of the bends, bulges and bubble.
template <int dim>
using ShapeRow =
    std::array<double, 1 + (sizeof(CellShape<dim>::bends) +
                            (dim == 3 ? sizeof(CellShape<dim>::bulges) : 0) + sizeof(Bubble<dim>)) /
                               sizeof(double)>;

template <int dim>
std::array<TableLayout, 3> layouts(const std::uint64_t n_cells, const std::uint64_t n_shapes)
{
  return {{{"cells", {n_cells, dim + 3}, true},
           {"vertices", {n_cells, dim + 1, dim}},
           {"shapes", {n_shapes, ShapeRow<dim>().size()}}}};
}

/// Calls visit(a coefficient of the shape, its place in the row).
template <typename Shape, typename Row, typename Visitor>
void pair_up(Shape &shape, Row &row, const Visitor &visit)
{
  auto next = row.begin();
  const auto add = [&](auto &part)
  {
    for (auto &coefficient : part.coefficients)
      for (auto &number : coefficient.entries)
        visit(number, *++next);
  };
  std::for_each(shape.bends.begin(), shape.bends.end(), add);
  std::for_each(shape.bulges.begin(), shape.bulges.end(), add);
  add(shape.bubble);
}

/// This rank's first row, and its number of rows.
std::pair<std::uint64_t, std::uint64_t> share_of(const std::uint64_t n_rows,
                                                 const Communicator &communicator)
{
  const std::uint64_t first = n_rows * communicator.rank() / communicator.size();
  return {first, n_rows * (communicator.rank() + 1) / communicator.size() - first};
}
} // namespace

template <int dim>
StoredMesh<dim>::StoredMesh(const DistributedMesh<dim> &mesh, const StateTransfer<dim> &transfer)
    : mesh(mesh), transfer(transfer)
{
  const Communicator &communicator = mesh.communicator;
  std::vector<std::vector<ShapeRow<dim>>> outgoing(communicator.size());
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
    if (mesh.is_curved(cell))
    {
      ShapeRow<dim> &row = outgoing[transfer.writing_rank(cell)].emplace_back();
      row[0] = mesh.cells[cell].id;
      pair_up(*mesh.map(cell).shape, row,
              [](const double number, double &place) { place = number; });
    }
  std::map<double, const ShapeRow<dim> *> rows;
  const auto incoming = communicator.all_to_all(outgoing);
  for (const auto &part : incoming)
    for (const ShapeRow<dim> &row : part)
      rows[row[0]] = &row;
  for (const auto &[id, row] : rows)
    shapes.insert(shapes.end(), row->begin(), row->end());

  const std::uint64_t count = rows.size();
  MPI_Scan(&count, &first_shape, 1, MPI_UINT64_T, MPI_SUM, communicator.handle());
  first_shape -= count;
  n_shapes = communicator.sum(count);
}

template <int dim>
std::vector<CheckpointWriter::Part> StoredMesh<dim>::parts() const
{
  const auto tables = layouts<dim>(mesh.n_global, n_shapes);
  std::vector<CheckpointWriter::Part> list{{tables[0], transfer.first_cell()},
                                           {tables[1], transfer.first_cell()}};
  if (n_shapes > 0)
    list.push_back({tables[2], first_shape});
  return list;
}

template <int dim>
void StoredMesh<dim>::write(CheckpointWriter &writer) const
{
  const auto add_name = [&](const Index cell, std::vector<std::int64_t> &rows)
  {
    const LooseCell<dim> loose(mesh, cell);
    rows.insert(rows.end(), {std::int64_t(loose.coarse_id), std::int64_t(loose.path)});
    rows.insert(rows.end(), loose.faces.begin(), loose.faces.end());
  };
  const auto add_vertices = [&](const Index cell, std::vector<double> &rows)
  {
    for (const MeshVertex<dim> &vertex : mesh.cells[cell].vertices)
      rows.insert(rows.end(), vertex.position.entries.begin(), vertex.position.entries.end());
  };
  transfer.template write<std::int64_t>("cells", dim + 3, add_name, writer);
  transfer.template write<double>("vertices", (dim + 1) * dim, add_vertices, writer);
  if (n_shapes > 0)
    writer.append(shapes, "shapes");
}

template <int dim>
std::optional<LooseCells<dim>> StoredMesh<dim>::read(const CheckpointReader &reader,
                                                     const Communicator &communicator)
{
  const CheckpointIdentity &saved = reader.run.identity;
  const std::uint64_t first = share_of(saved.cells, communicator).first;
  const std::uint64_t count = share_of(saved.cells, communicator).second;
  std::optional<LooseCells<dim>> flow;
  const auto read_share = [&](const Hdf5File &file)
  {
    if (file.shape("cells").empty())
      return;
    const auto tables =
        layouts<dim>(saved.cells, file.shape("shapes").empty() ? 0 : file.shape("shapes")[0]);
    flow = {saved.degree, std::vector<LooseCell<dim>>(count)};
    flow->values.resize(count * flow->points_per_cell());
    std::vector<std::array<std::int64_t, dim + 3>> names(count);
    std::vector<std::array<Position<dim>, dim + 1>> vertices(count);
    std::vector<ShapeRow<dim>> rows(tables[2].shape[0]);
    file.read_rows({"state", file.shape("state")}, first, count, flow->values.data());
    file.read_rows(tables[0], first, count, names.data());
    file.read_rows(tables[1], first, count, vertices.data());
    if (!rows.empty())
      file.read_rows(tables[2], 0, rows.size(), rows.data());

    for (std::size_t i = 0; i < count; ++i)
    {
      LooseCell<dim> &cell = flow->cells[i];
      cell.coarse_id = names[i][0];
      cell.path = names[i][1];
      std::copy_n(&names[i][2], dim + 1, cell.faces.begin());
      cell.vertices = vertices[i];
    }
    for (const ShapeRow<dim> &row : rows)
      if (row[0] >= first && row[0] < first + count)
      {
        flow->cells[row[0] - first].shape = flow->shapes.size();
        pair_up(flow->shapes.emplace_back(), row,
                [](double &number, const double place) { number = place; });
      }
  };
  reader.read(read_share);
  return flow;
}

template <int dim>
std::vector<std::array<std::uint64_t, 2>>
StoredMesh<dim>::read_names(const FoundCheckpoint &found, const Communicator &communicator)
{
  const std::uint64_t n_cells = found.reader->run.identity.cells;
  const auto [first, count] = share_of(n_cells, communicator);
  std::vector<std::array<std::uint64_t, 2>> names;
  const auto read_share = [&, first = first, count = count](const Hdf5File &file)
  {
    std::vector<std::array<std::uint64_t, dim + 3>> rows(count);
    file.read_rows(layouts<dim>(n_cells, 0)[0], first, count, rows.data());
    for (const auto &row : rows)
      names.push_back({row[0], row[1]});
  };
  try
  {
    read_within_memory(found.path, communicator, [&] { found.reader->read(read_share); });
  }
  catch (const DamagedCheckpoint &damage)
  {
    throw InputError(text("Cannot resume from ", found.path.string(), ": ", damage.what(), "."));
  }
  return names;
}

RDMOOD_INSTANTIATE_DIMS(StoredMesh);
} // namespace rdmood
