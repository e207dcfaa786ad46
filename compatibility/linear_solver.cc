#include <rdmood/base/errors.h>
#include <rdmood/steady/linear_solver.h>

#include <AztecOO.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Export.h>
#include <Epetra_Import.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_SerialComm.h>
#include <Epetra_Vector.h>
#include <Ifpack_CrsRiluk.h>
#include <Ifpack_IlukGraph.h>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/cuthill_mckee_ordering.hpp>

#include <limits>
#include <optional>

namespace rdmood
{
namespace
{
/// Shorter cycles stall in slow flows, and longer ones cost more than they gain.
constexpr int restart_length = 40;
constexpr int max_iterations = 2 * restart_length;

/// Lets Trilinos apply a function, as an operator or as its inverse.
class FunctionOperator : public Epetra_Operator
{
public:
  using Function = std::function<void(const Epetra_MultiVector &, Epetra_MultiVector &)>;
  FunctionOperator(const Epetra_Map &map, Function function)
      : map(map), function(std::move(function))
  {
  }

  int Apply(const Epetra_MultiVector &x, Epetra_MultiVector &y) const override
  {
    function(x, y);
    return 0;
  }
  int ApplyInverse(const Epetra_MultiVector &x, Epetra_MultiVector &y) const override
  {
    return Apply(x, y);
  }
  int SetUseTranspose(bool /*use*/) override { return -1; }
  double NormInf() const override { return 0; }
  const char *Label() const override { return "rdmood"; }
  bool UseTranspose() const override { return false; }
  bool HasNormInf() const override { return false; }
  const Epetra_Comm &Comm() const override { return map.Comm(); }
  const Epetra_Map &OperatorDomainMap() const override { return map; }
  const Epetra_Map &OperatorRangeMap() const override { return map; }

private:
  const Epetra_Map &map;
  Function function;
};

using TrilinosIndex = long long;

/// Trilinos returns a negative number on an error.
void demand(const int status)
{
  if (status < 0)
    throw std::runtime_error(text("Trilinos failed with the code ", status, "."));
}

Epetra_Map map_of(const std::vector<Index> &points, const PointGraph &graph, const int block_size,
                  const Epetra_Comm &comm)
{
  std::vector<TrilinosIndex> indices;
  for (const Index point : points)
    for (int c = 0; c < block_size; ++c)
      indices.push_back(static_cast<TrilinosIndex>(graph.global_indices[point]) * block_size + c);
  return {TrilinosIndex(-1), static_cast<int>(indices.size()), indices.data(), TrilinosIndex(0),
          comm};
}

/// The first row of each point.
std::vector<int> rows_of(const std::vector<Index> &order, const int block_size)
{
  std::vector<int> rows(order.size());
  for (std::size_t place = 0; place < order.size(); ++place)
    rows[order[place]] = static_cast<int>(place) * block_size;
  return rows;
}

Epetra_CrsGraph pattern_of(const PointGraph &graph, const std::vector<int> &rows,
                           const int block_size, const Epetra_Map &map)
{
  std::vector<int> lengths(map.NumMyElements());
  for (Index point = 0; point < rows.size(); ++point)
    std::fill_n(&lengths[rows[point]], block_size, block_size * graph.neighbours[point].size());
  Epetra_CrsGraph pattern(Copy, map, map, lengths.data(), true);
  std::vector<int> columns;
  for (Index point = 0; point < rows.size(); ++point)
  {
    columns.clear();
    for (const Index other : graph.neighbours[point])
      for (int c = 0; c < block_size; ++c)
        columns.push_back(rows[other] + c);
    std::sort(columns.begin(), columns.end());
    for (int c = 0; c < block_size; ++c)
      demand(pattern.InsertMyIndices(rows[point] + c, lengths[rows[point]], columns.data()));
  }
  demand(pattern.FillComplete());
  demand(pattern.OptimizeStorage());
  return pattern;
}
} // namespace

/// Ifpack's own Schwarz method would copy the matrix and find its pattern again for each
/// factorisation, so the matrix here has the overlap from the start.
struct LinearSolver::Implementation
{
  Implementation(const PointGraph &graph, const std::vector<Index> &order, const int block_size,
                 const Communicator &communicator)
      : block_size(block_size), comm(communicator.handle()), rows(rows_of(order, block_size)),
        owned(map_of(graph.owned, graph, block_size, comm)),
        overlap(map_of(order, graph, block_size, comm)),
        shared(map_of(graph.shared, graph, block_size, comm)),
        owned_shared(map_of(graph.owned_shared, graph, block_size, comm)),
        local(overlap.NumMyElements(), 0, Epetra_SerialComm()), to_overlap(overlap, owned),
        to_owners(shared, owned_shared), input(overlap), output(local),
        matrix(Copy, pattern_of(graph, rows, block_size, local)),
        factor_pattern(matrix.Graph(), 0, 0)
  {
    for (const Index point : graph.owned)
      owned_rows.push_back(rows[point]);
    demand(matrix.FillComplete());
    demand(matrix.ExtractCrsDataPointers(starts, columns, values));
    demand(factor_pattern.ConstructFilledGraph());
    factors.emplace(factor_pattern);
  }

  /// Completes the rows that several ranks hold. Columns beyond the overlap are dropped.
  void sum_shared_rows() const
  {
    Epetra_CrsMatrix parts(Copy, shared, 0);
    std::vector<TrilinosIndex> indices;
    for (int i = 0; i < shared.NumMyElements(); ++i)
    {
      const int row = overlap.LID(shared.GID64(i));
      indices.clear();
      for (int entry = starts[row]; entry < starts[row + 1]; ++entry)
        indices.push_back(overlap.GID64(columns[entry]));
      demand(parts.InsertGlobalValues(shared.GID64(i), starts[row + 1] - starts[row],
                                      values + starts[row], indices.data()));
    }
    demand(parts.FillComplete(owned, owned));
    Epetra_CrsMatrix sums(Copy, owned_shared, 0);
    demand(sums.Export(parts, to_owners, Add));
    demand(sums.FillComplete(owned, owned));
    Epetra_CrsMatrix whole(Copy, shared, 0);
    demand(whole.Import(sums, to_owners, Insert));

    for (int i = 0; i < shared.NumMyElements(); ++i)
    {
      const int row = overlap.LID(shared.GID64(i));
      int length = 0;
      double *entries = nullptr;
      TrilinosIndex *global_columns = nullptr;
      demand(whole.ExtractGlobalRowView(shared.GID64(i), length, entries, global_columns));
      for (int k = 0; k < length; ++k)
      {
        const int *end = columns + starts[row + 1];
        const int *found = std::find(columns + starts[row], columns + starts[row + 1],
                                     overlap.LID(global_columns[k]));
        if (found != end)
          values[found - columns] = entries[k];
      }
    }
  }

  void precondition(const Epetra_MultiVector &x, Epetra_MultiVector &y)
  {
    demand(input.Import(x, to_overlap, Insert));
    demand(factors->Solve(false, Epetra_Vector(View, local, input.Values()), output));
    double *target = y[0];
    for (const int row : owned_rows)
      target = std::copy_n(output.Values() + row, block_size, target);
  }

  int block_size;
  Epetra_MpiComm comm;
  std::vector<int> rows;
  std::vector<int> owned_rows;
  Epetra_Map owned;
  Epetra_Map overlap;
  Epetra_Map shared;
  Epetra_Map owned_shared;
  /// The overlap, as one rank's own.
  Epetra_Map local;
  Epetra_Import to_overlap;
  Epetra_Export to_owners;
  Epetra_Vector input;
  Epetra_Vector output;
  Epetra_CrsMatrix matrix;
  Ifpack_IlukGraph factor_pattern;
  std::optional<Ifpack_CrsRiluk> factors;
  int *starts = nullptr;
  int *columns = nullptr;
  double *values = nullptr;
};

std::vector<Index> PointGraph::elimination_order() const
{
  std::vector<Index> order(neighbours.size());
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS> links(order.size());
  for (Index point = 0; point < order.size(); ++point)
    for (const Index other : neighbours[point])
      add_edge(point, other, links);
  boost::cuthill_mckee_ordering(links, order.rbegin());
  return order;
}

LinearSolver::LinearSolver(const PointGraph &graph, const int block_size,
                           const Communicator &communicator)
{
  double entries = 0;
  for (const std::vector<Index> &row : graph.neighbours)
    entries += static_cast<double>(row.size()) * block_size * block_size;
  if (communicator.max(entries) > std::numeric_limits<int>::max())
    throw RunFailure("A rank's part of the matrix would have over 2^31 entries. Use more ranks.");
  self =
      std::make_unique<Implementation>(graph, graph.elimination_order(), block_size, communicator);
}

LinearSolver::~LinearSolver() = default;

LinearSolver::Block LinearSolver::block(const Index row, const Index column)
{
  const int *start = self->starts + self->rows[row];
  int entry = start[0];
  while (self->columns[entry] != self->rows[column])
    entry += self->block_size;
  return {self->values + entry, std::size_t(start[1] - start[0])};
}

void LinearSolver::clear()
{
  demand(self->matrix.PutScalar(0));
}

void LinearSolver::factorise()
{
  if (self->comm.NumProc() > 1)
    self->sum_shared_rows();
  demand(self->factors->InitValues(self->matrix));
  demand(self->factors->Factor());
}

LinearSolver::Outcome LinearSolver::solve(const Product &product, std::vector<double> right_side,
                                          const double tolerance, std::vector<double> &solution)
{
  FunctionOperator jacobian(self->owned, [&](const Epetra_MultiVector &x, Epetra_MultiVector &y)
                            { product(x[0], y[0]); });
  FunctionOperator inverse(self->owned, [&](const Epetra_MultiVector &x, Epetra_MultiVector &y)
                           { self->precondition(x, y); });
  solution.assign(right_side.size(), 0);
  Epetra_Vector x(View, self->owned, solution.data());
  Epetra_Vector b(View, self->owned, right_side.data());
  AztecOO gmres(&jacobian, &x, &b);
  gmres.SetPrecOperator(&inverse);
  gmres.SetAztecOption(AZ_solver, AZ_gmres);
  gmres.SetAztecOption(AZ_kspace, restart_length);
  gmres.SetAztecOption(AZ_orthog, AZ_single_modified);
  gmres.SetAztecOption(AZ_conv, AZ_rhs);
  gmres.SetAztecOption(AZ_output, AZ_none);
  gmres.SetAztecOption(AZ_diagnostics, AZ_none);
  gmres.Iterate(max_iterations, tolerance);
  return {gmres.NumIters(), gmres.ScaledResidual()};
}
} // namespace rdmood
