#pragma once

#include <rdmood/residual/residual_settings.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// The boundary faces of a rank's own cells, and the states outside them.
template <int dim>
class BoundaryFaces
{
public:
  struct Face
  {
    Index cell;
    /// The face's number in its cell.
    int number;
    int patch;

    /// Of the flat face that the convex levels use.
    double measure;
    Vector<dim> normal;
    /// The face's control points, and the given primitives at their Lagrange points. For a
    /// reservoir, the unit vector along which its gas enters takes the velocity's place.
    std::array<Index, n_control_points(dim - 1, max_degree)> points;
    std::array<Primitives<dim>, n_control_points(dim - 1, max_degree)> given;
    /// The given primitives at its vertices, at the end of the step or stage.
    std::array<Primitives<dim>, dim> upcoming;

    /// At its Lagrange points, the true unit normal, and the true measure over the chord's.
    std::array<Vector<dim>, n_control_points(dim - 1, max_degree)> normals{};
    std::array<double, n_control_points(dim - 1, max_degree)> stretches{};
    bool is_curved = false;
    double true_measure = 0;

    /// Of backflow; zero to use the given density.
    double entropy = 0;

    /// The symmetry's, along the flat face. `true_measure` includes it; the other measures do not.
    SimplexWeight<dim - 1> weight = {};
    /// Such a face is a wall, whatever its condition.
    bool is_on_axis = false;
    /// Of its Lagrange points, in an integral over the true face; on an axis, along it.
    std::array<double, n_control_points(dim - 1, max_degree)> weights{};
  };

  /// There is a condition for each patch of the mesh. Throws on all ranks if one is not
  /// admissible at time zero.
  BoundaryFaces(const Space<dim> &space, const Gas<dim> &gas,
                std::vector<BoundaryCondition<dim>> conditions);

  /// Does not throw, since other ranks would not: see problem().
  void set_time(double time);
  void set_end_time(double time);
  /// What was wrong with the given states, if anything. Those keep their last good values.
  const std::string &problem() const { return first_problem; }

  /// The state at Lagrange point i of a face, and the Euler flux out of it.
  State<dim> inside(const Face &face, const int i, const FieldOf<dim> &state) const
  {
    RecordOf<dim> sum{};
    for (int j = 0; j < points_per_face; ++j)
      sum += to_face_lagrange(i, j) * state[face.points[j]];
    return to_vector<dim + 2>(sum);
  }
  State<dim> flux(const Face &face, int i, const State<dim> &inside,
                  const FieldOf<dim> &state) const;

  /// The state beyond point i of a face that is no wall, given the one inside.
  State<dim> outside(const Face &face, int i, const State<dim> &inside,
                     const FieldOf<dim> &state) const;

  /// The largest wave speed over spacing of the given states.
  double fastest_rate() const;

  BoundaryType type(const Face &face) const
  {
    return face.is_on_axis ? BoundaryType::wall : conditions[face.patch].type;
  }
  bool has_faces(const Index cell) const { return first_face[cell] < first_face[cell + 1]; }
  /// Appends the numbers of the faces of some cells.
  void find(const std::vector<Index> &cells, std::vector<Index> &numbers) const
  {
    for (const Index cell : cells)
      for (Index face = first_face[cell]; face < first_face[cell + 1]; ++face)
        numbers.push_back(face);
  }

  std::vector<Face> faces;
  /// The numbers of all faces.
  std::vector<Index> all;

private:
  Face make_face(Index cell, int number, const std::vector<QuadraturePoint> &rule) const;
  void evaluate(const Face &face, double time, Primitives<dim> *values, int count) const;
  template <typename Update>
  void update_unsteady(const Update &update);
  /// The state one point spacing inside point i of a face, along the normal.
  State<dim> further_in(const Face &face, int i, const FieldOf<dim> &state) const;

  const Space<dim> &space;
  Gas<dim> gas;
  std::vector<BoundaryCondition<dim>> conditions;
  int points_per_face;
  std::vector<Index> first_face;
  /// For each vertex, the derivative by its barycentric coordinate at the Lagrange points.
  std::array<Table, dim + 1> partials;
  Table to_lagrange;
  Table to_face_lagrange;
  double current_time = 0;
  std::string first_problem;
};
} // namespace rdmood
