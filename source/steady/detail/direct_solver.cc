#include <rdmood/steady/detail/direct_solver.h>

#include <Amesos_Klu.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_SerialComm.h>
#include <Epetra_Vector.h>

namespace rdmood
{
struct DirectSolver::Implementation
{
  explicit Implementation(const int size)
      : map(size, 0, comm), matrix(Copy, map, 0), solution(map), right_side(map),
        problem(&matrix, &solution, &right_side), klu(problem)
  {
  }

  Epetra_SerialComm comm;
  Epetra_Map map;
  Epetra_CrsMatrix matrix;
  Epetra_Vector solution;
  Epetra_Vector right_side;
  Epetra_LinearProblem problem;
  Amesos_Klu klu;
  bool is_regular = false;
};

DirectSolver::DirectSolver(const std::vector<Row> &rows)
    : self(std::make_unique<Implementation>(static_cast<int>(rows.size())))
{
  for (std::size_t i = 0; i < rows.size(); ++i)
    self->matrix.InsertGlobalValues(static_cast<int>(i), static_cast<int>(rows[i].columns.size()),
                                    rows[i].entries.data(), rows[i].columns.data());
  self->matrix.FillComplete();
  self->is_regular =
      self->klu.SymbolicFactorization() == 0 && self->klu.NumericFactorization() == 0;
}

DirectSolver::~DirectSolver() = default;

void DirectSolver::solve(std::vector<double> &vector)
{
  std::copy(vector.begin(), vector.end(), self->right_side.Values());
  if (self->is_regular)
    self->klu.Solve();
  self->solution.ExtractCopy(vector.data());
}
} // namespace rdmood
