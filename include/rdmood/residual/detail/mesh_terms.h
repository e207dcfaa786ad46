#pragma once

#include <rdmood/residual/boundary.h>
#include <rdmood/residual/curved_cells.h>
#include <rdmood/residual/curved_jumps.h>
#include <rdmood/residual/detail/residual_term.h>

/// The terms that complete the Euler flux where a cell is not straight and surrounded.
namespace rdmood
{
/// The numerical flux through the boundary.
template <int dim, int degree>
class BoundaryTerm : public ResidualTerm<dim>
{
public:
  using typename ResidualTerm<dim>::Cells;

  BoundaryTerm(const Boundary<dim, degree> &kernel, BoundaryFaces<dim> &boundary)
      : kernel(kernel), boundary(boundary)
  {
    numbers.reserve(boundary.faces.size());
  }

  bool acts_on(const Index cell) const override { return boundary.has_faces(cell); }

  void add_high_order(const Cells &cells, const FieldOf<dim> &state, const double factor,
                      FieldOf<dim> &residual, FieldOf<dim> * /*predictor*/) const override
  {
    kernel.add_high_order(faces_of(cells), state, factor, residual);
  }

  void add_convex(const Cells &cells, const FieldOf<dim> &state, const double factor,
                  FieldOf<dim> &residual) const override
  {
    kernel.add_convex(faces_of(cells), state, factor, residual);
  }

  double fastest_rate(const FieldOf<dim> &) const override { return boundary.fastest_rate(); }

  bool may_surge() const override { return boundary.depends_on_time(); }

  void list_forcings(std::vector<Forcing> &forcings) const override
  {
    for (std::size_t patch = 0; patch < boundary.patch_boxes.size(); ++patch)
      if (const BoundaryCondition<dim> &condition = boundary.conditions[patch];
          condition.depends_on_time && condition.enclose)
        forcings.push_back({condition.enclose, boundary.patch_boxes[patch]});
  }

  void set_time(const double time) override
  {
    boundary.set_time(time);
    this->first_problem = boundary.problem();
  }

private:
  const std::vector<Index> &faces_of(const Cells &cells) const
  {
    numbers.clear();
    boundary.find(cells, numbers);
    return numbers;
  }

  const Boundary<dim, degree> &kernel;
  BoundaryFaces<dim> &boundary;
  mutable std::vector<Index> numbers;
};

/// What curves add to the flux. The convex levels take every cell for flat.
template <int dim, int degree>
class CurvatureTerm : public ResidualTerm<dim>
{
public:
  using typename ResidualTerm<dim>::Cells;

  explicit CurvatureTerm(const CurvedCells<dim, degree> &curved) : curved(curved) {}

  bool acts_on(const Index cell) const override { return curved.has(cell); }

  void add_high_order(const Cells &cells, const FieldOf<dim> &state, const double factor,
                      FieldOf<dim> &residual, FieldOf<dim> *predictor) const override
  {
    curved.add_flux(cells, state, factor, residual, predictor);
  }

  void add_convex(const Cells &, const FieldOf<dim> &, double, FieldOf<dim> &) const override {}

private:
  const CurvedCells<dim, degree> &curved;
};

/// The jump terms beside curved cells and on an axis. The convex levels have none.
template <int dim, int degree>
class CurvedJumpTerm : public ResidualTerm<dim>
{
public:
  using typename ResidualTerm<dim>::Cells;

  CurvedJumpTerm(const CurvedJumps<dim, degree> &jumps, const FlowValues<dim> &base,
                 const SlowFlow<dim> &slow)
      : jumps(jumps), base(base), slow(slow)
  {
  }

  bool acts_on(const Index cell) const override { return jumps.has(cell); }

  void add_high_order(const Cells &cells, const FieldOf<dim> &state, const double factor,
                      FieldOf<dim> &residual, FieldOf<dim> * /*predictor*/) const override
  {
    jumps.add(cells, state, base, factor, residual, slow);
  }

  void add_convex(const Cells &, const FieldOf<dim> &, double, FieldOf<dim> &) const override {}

private:
  const CurvedJumps<dim, degree> &jumps;
  const FlowValues<dim> &base;
  const SlowFlow<dim> &slow;
};
} // namespace rdmood
