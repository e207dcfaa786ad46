#include <rdmood/adaptation/detail/buffer.h>

namespace rdmood
{
namespace
{
/// Balls of neighbouring cells are joined while that makes them no larger than this.
constexpr double joined_growth = 1.15;

/// Of its own radius. A cell whose waves get less far needs no ball.
constexpr double least_reach = 0.25;

template <int dim>
double radius_of(const MeshCell<dim> &cell)
{
  const Position<dim> centre = cell.centre();
  double squared = 0;
  for (const MeshVertex<dim> &vertex : cell.vertices)
    squared = std::max(squared, dot(vertex.position - centre, vertex.position - centre));
  return std::sqrt(squared);
}

/// The smallest that holds both.
template <int dim>
BallWish<dim> joined_ball(BallWish<dim> a, const BallWish<dim> &b)
{
  const double distance = norm(b.centre - a.centre);
  if (distance <= std::abs(a.radius - b.radius))
    return a.radius > b.radius ? a : b;
  const double radius = 0.5 * (distance + a.radius + b.radius);
  a.centre += (radius - a.radius) / distance * (b.centre - a.centre);
  a.radius = radius;
  return a;
}
} // namespace

template <int dim>
Buffer<dim>::Buffer(const Bisection<dim> &bisection) : bisection(bisection)
{
  const std::vector<MeshCell<dim>> &cells = bisection.first.cells;
  for (Index number = 0; number < cells.size(); ++number)
  {
    Root &root = roots.emplace_back(Root{cells[number].centre(), radius_of(cells[number]), {}, {}});
    root.neighbours.fill(number);
    for (int face = 0; face <= dim; ++face)
      for (const Corner &twin : bisection.connectivity.twins(cells, {number, face}))
      {
        root.neighbours[face] = twin.cell;
        root.shifts[face] =
            cells[twin.cell].face_centre(twin.vertex) - cells[number].face_centre(face);
      }
  }
}

template <int dim>
void Buffer<dim>::spread(const BallWish<dim> &ball, IndexSet &reached,
                         std::vector<BallWish<dim>> &balls) const
{
  reached.clear();
  reached.insert(ball.root);
  balls.push_back(ball);
  for (std::size_t next = balls.size() - 1; next < balls.size(); ++next)
    for (int face = 0; face <= dim; ++face)
    {
      const Root &root = roots[balls[next].root];
      const Index other = root.neighbours[face];
      const Position<dim> centre = balls[next].centre + root.shifts[face];
      const Vector<dim> gap = centre - roots[other].centre;
      const double reach = ball.radius + roots[other].radius;
      if (dot(gap, gap) < reach * reach && reached.insert(other))
        balls.push_back({centre, ball.radius, other, ball.depth});
    }
}

template <int dim>
std::vector<BallWish<dim>> Buffer<dim>::round(const std::vector<CellWish> &wishes,
                                              const Space<dim> &space, const Gas<dim> &gas,
                                              const FieldOf<dim> &state, const double span) const
{
  // For each depth, the ball that is being joined and the size that it may take.
  std::array<BallWish<dim>, dim * max_levels(dim) + 1> open{};
  std::array<double, dim * max_levels(dim) + 1> most_radii{};
  std::vector<BallWish<dim>> balls;
  IndexSet reached(roots.size());
  for (Index cell = 0; cell < wishes.size(); ++cell)
  {
    const auto &[name, depth] = wishes[cell];
    if (depth == 0)
      continue;
    RecordOf<dim> sum{};
    for (int v = 0; v <= dim; ++v)
      sum += state[space.points(cell)[v]];
    const Primitives<dim> w = gas.primitives(to_vector<dim + 2>(sum / double(dim + 1)));

    // It holds the sound that the gas carries along, and in a supersonic flow the cell too.
    const double speed = norm(vector_part(w));
    const double sound = gas.sound_speed(w);
    const double reach = span * std::max(sound, 0.5 * (speed + sound));
    const double carried = speed > sound ? reach / speed : span;
    const double own_radius = radius_of(space.mesh.cells[cell]);
    if (reach < least_reach * own_radius)
      continue;
    // A shock has a foot, which asks for little by itself.
    const double radius = reach + std::min(own_radius, reach / 2);
    const Position<dim> start = bisection.is_curved(name.root)
                                    ? bisection.mesh_cell(bisection.cell(name)).centre()
                                    : space.mesh.cells[cell].centre();
    const BallWish<dim> ball{start + carried * vector_part(w), radius, name.root, depth};

    if (most_radii[depth] > 0)
    {
      const BallWish<dim> both = joined_ball(open[depth], ball);
      most_radii[depth] = std::max(most_radii[depth], joined_growth * radius);
      if (both.radius <= most_radii[depth])
      {
        open[depth] = both;
        continue;
      }
      spread(open[depth], reached, balls);
    }
    open[depth] = ball;
    most_radii[depth] = joined_growth * radius;
  }
  for (std::size_t depth = 0; depth < open.size(); ++depth)
    if (most_radii[depth] > 0)
      spread(open[depth], reached, balls);
  return balls;
}

RDMOOD_INSTANTIATE_DIMS(Buffer);
} // namespace rdmood
