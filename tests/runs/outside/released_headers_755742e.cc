// Release 755742e: base, physics, element, mesh, space and input. Only add to it.

#include "released_headers_755742e.h"

#include <rdmood/element/boundary_values.h>
#include <rdmood/element/fe_simplex_bernstein.h>

#include <gmsh.h>

namespace released
{
namespace
{
/// It moves the middle of its edge by `offset`.
template <int dim>
Bend<dim> parabola(const Vector<dim> &offset)
{
  return Bend<dim>::through([&](const double t) { return 4 * t * (1 - t) * offset; });
}

/// Two triangles round the diagonal from vertex 0 to vertex 2.
RawMesh<2> rectangle(const double height)
{
  RawMesh<2> raw;
  raw.vertices = {{{0, 0}}, {{1, 0}}, {{1, height}}, {{0, height}}};
  add_cell(raw, {0, 1, 2}, "mine");
  add_cell(raw, {0, 2, 3}, "mine");
  add_to_group(raw, {0, 1}, {"floor", "1"});
  return raw;
}

template <int dim>
CellEdge edge_of(const MeshCell<dim> &cell, const GlobalIndex from, const GlobalIndex to)
{
  CellEdge edge{};
  for (int v = 0; v <= dim; ++v)
    if (cell.vertices[v].id == from || cell.vertices[v].id == to)
      edge[cell.vertices[v].id == to] = v;
  return edge;
}

template <int dim>
double measure_of(const CoarseMesh<dim> &coarse, const int refinements = 0)
{
  const auto mesh = distribute(coarse, refinements, Communicator());
  return Space<dim>(*mesh, 2).total_measure;
}

/// The eighth of the unit ball, as one straight tetrahedron.
RawMesh<3> octant()
{
  RawMesh<3> raw;
  raw.vertices = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}, {{0, 0, 0}}};
  add_cell(raw, {0, 1, 2, 3}, "mine");
  return raw;
}
} // namespace

TEST(base, text_and_numbers)
{
  EXPECT_EQ(decoded_lines("a\r\nb\n", "file").at(1), "b");
  EXPECT_EQ(without_utf16(std::string("\xFF\xFEz\0", 4)).back(), 'z');
  EXPECT_EQ(as_utf8("\xE9"), "\xC3\xA9");
  EXPECT_EQ(plain(with_plain_line_ends("a\tb\r\n")), "a b\n");
  EXPECT_EQ(some_places<1>({{{1}}}), place(Position<1>{{1}}));
  EXPECT_GT(std::strlen(out_of_memory), 0U);
  EXPECT_EQ(user_path("b", "a"), "a/b");
  const Jet x(3, 1);
  const Jet y = x * x * x - x + 1;
  EXPECT_EQ(std::tie(y.value, y.first, y.second), std::tuple(25., 26., 18.));
  EXPECT_EQ(cross(Vector<3>{{1, 0, 0}}, Vector<3>{{0, 1, 0}})[2], 1);
  const std::vector<int> list(100, 7);
  EXPECT_EQ(Communicator(MPI_COMM_WORLD, 16).gather(list), list);
}

TEST(base, wide_records)
{
  const WideRecord wide = from_halves(Record{1, 2, 3, 4}, filled(5));
  EXPECT_TRUE(lower_half(wide)[1] == 2 && upper_half(larger(wide, filled<3>(6)))[0] == 6);
  const SplitRecord split{filled(1), filled(2)};
  EXPECT_EQ(smaller(2. * split - split / 2., -split)[5], -2);
  EXPECT_EQ(n_slots<RecordOf<3>>, 8);
  EXPECT_EQ(RecordGroup<3>::record<0>(RecordGroup<3>::load([&](int) { return wide; }))[4], 5);
  FieldOf<3> field(2, wide);
  scatter_add(gather<5>(field.data(), LaneIndices{}), LaneIndices{}, field.data());
  EXPECT_EQ(field[0][4], 5 * (1 + lanes));
  discard(field);
  EXPECT_TRUE(field.at(1)[4] == 5 || field.at(1)[4] == 0);
}

TEST(physics, stiffened_gas)
{
  const EquationOfState liquid = StiffenedGas(3, 5);
  const Gas<3> gas(liquid);
  EXPECT_TRUE(liquid.pressure(1., 4.) == 8 && liquid.energy(1., 8.) == 4 &&
              liquid.sound(6., 8.) == 2);
  EXPECT_TRUE(liquid.grueneisen(1., 1.) == 2 && liquid.isobaric_energy(1., 1.) == 0);
  EXPECT_NEAR(liquid.density(liquid.entropy(2, 8), 27), 3, 1e-14);
  const Primitives<3> w{{6, 1, 2, 3, 8}};
  EXPECT_TRUE(is_near(gas.for_output(gas.state(w)), {{6, 1, 2, 3, 3}}));
  const Characteristics<3, double> waves(gas, w, {{1, 0, 0}}, {{0, 0, 1}});
  EXPECT_TRUE(is_near(waves.from_waves(waves.to_waves(w)), w));

  // A shock of Mach 2, and the sonic state of gas from rest.
  const Gas<1> air(1.4);
  const StiffenedGas::Wave shock = air.wave(1.4, 1, 4.5);
  EXPECT_TRUE(is_near<3>({{shock.speed, shock.density, shock.slowing}}, {{2, 1.4 * 8 / 3, 1.25}}));
  EXPECT_NEAR(air.in_fan(1.4, 1, 0).speed, 1 / 1.2, 1e-12);
  const double critical = std::pow(1.2, -3.5);
  EXPECT_NEAR(air.drawn_from_rest(1.4, 1, {0.1, 9, 0.1}, 1).pressure, critical, 1e-9);
  EXPECT_NEAR(entering_state(air, {{0.1, 9, 0.1}}, {{-1}}, Reservoir<1>{1.4, 1, {{1}}})[2],
              critical, 1e-9);
  EXPECT_NEAR(leaving_state<1>(air, {{1.4, 0.5, 1}}, {{1}}, 0.9).value()[2], 0.9, 1e-12);
  EXPECT_FALSE(leaving_state<1>(air, {{1.4, 0, 1}}, {{1}}, 2));
  EXPECT_NEAR(RiemannProblem(air, {{1.4, 1.25, 1}}, {{1.4, -1.25, 1}}).star_pressure(), 4.5, 1e-9);
  const auto rest = [](double) { return Primitives<1>{{1, 0, 2}}; };
  EXPECT_NEAR(ReferenceFlow(liquid, {0, 1, 20, true, {true, true}, true}, rest, 0.1).at(0.5)[2], 2,
              1e-12);
}

TEST(element, tables_and_rules)
{
  EXPECT_EQ(Lattice(max_dim, 3).size, 20);
  EXPECT_EQ(lattice_edges[edge_between(3, 1)], (std::array{1, 3}));
  EXPECT_EQ((sub_cells<3, 1>[0]), (std::array{0, 1, 2, 3}));
  for (const NetEdge &edge : control_net<2, 1>)
    EXPECT_TRUE(edge.apex == 3 - edge.i - edge.j && edge.sub_cell == 0 &&
                edge.parallel == edge_between(edge.a, edge.b));
  EXPECT_NEAR((FactoredMass<1, 1>::defect(std::array{1., 0.})[0]), 1. / 6, 1e-15);
  EXPECT_EQ(bernstein::value<Jet>({2, 0}, {Jet(3, 1)}).first, 6);
  for (auto rule : {simplex_rule(2, 1, shape_order), curved_cell_rule(2, 1)})
  {
    set_projection(rule, 3);
    Vector<2> sums{};
    for (const QuadraturePoint &point : rule)
      sums += point.basis[0] * Vector<2>{{point.weight, point.projection[0]}};
    EXPECT_TRUE(is_near(sums, {{1. / 3, 1}}));
  }
  const FE_SimplexBernstein<1> element(2, CubicEdges::oriented_by_caller);
  EXPECT_EQ(element.get_generalized_support_points().size(), 3U);
  static_assert(std::is_same_v<BoundaryValues::mapped_type, double>);
  static_assert(std::is_same_v<BoundaryFunctions::key_type, dealii::types::boundary_id>);
}

TEST(mesh, bends_and_maps)
{
  const Bend<2> bend = parabola<2>({{0, -0.15}});
  EXPECT_TRUE(is_near(bend.reversed()(0.5, 0.5), {{0, -0.15}}));
  EXPECT_TRUE(is_near(bend.slopes(1, 0)[1], {{0, -0.6}}));
  EXPECT_NEAR(bend.sag({{1, 0}}), 0.15, 1e-3);
  EXPECT_TRUE(bend.is_visible({{0, 0}}, {{1, 0}}));

  RawMesh<2> raw = rectangle(1);
  CoarseMesh<2> coarse = make_coarse_mesh(raw, {});
  set_bend(raw.bends, 1, 0, bend);
  curve_cells(coarse, raw.bends, raw.bulges, "mine");
  ASSERT_EQ(coarse.shapes.size(), 1U);
  const CoarseShape<2> &curved = coarse.shapes[0];
  EXPECT_TRUE(curved.bent_parts != 0 && coarse.warnings.empty() && coarse.idle_groups.empty());
  EXPECT_NEAR(measure_of(coarse, 1), 1.1, 1e-12);
  std::vector<MeshCell<2>> fine = Refinement<2>(coarse.cells, 1).all_children();
  const CellShapes<2> shapes = follow_shapes(fine, coarse.shapes, 1);
  EXPECT_EQ(shapes.size(), 2U);
  const DistributedMesh<2> mesh(scatter_cells(fine, Communicator()), coarse.patches, Communicator(),
                                shapes, {{{"lid", ""}, periodic_side_is_idle}});
  EXPECT_TRUE(mesh.shapes.size() == 2 && mesh.idle_groups.size() == 1);
  EXPECT_EQ(mesh.map(0).is_curved(), mesh.is_curved(0));
  EXPECT_NEAR(Space<2>(mesh, 1).total_measure, 1.1, 1e-12);

  const CellMap<2> map(curved.cell, &curved.shape);
  const CellEdge floor = edge_of(curved.cell, 0, 1);
  const int face = 3 - floor[0] - floor[1];
  const CellMap<2>::Coordinates middle = on_face(2, face, {0.5, 0.5});
  EXPECT_EQ(face_ids(curved.cell, face), (std::array<Index, 2>{0, 1}));
  EXPECT_TRUE(is_near(map.position(middle), curved.cell.face_centre(face) + bend(0.5, 0.5)));
  EXPECT_TRUE(is_near(map.position(map.locate({{0.5, -0.1}}).value()), {{0.5, -0.1}}, 1e-9));
  EXPECT_TRUE(
      is_near(map.position(map.nearest_on_face(face, {{0.5, -0.2}})), {{0.5, -0.15}}, 1e-6));
  EXPECT_TRUE(is_near(area_vector(map, face, {0.5, 0.5}), {{0, -1}}));
  EXPECT_EQ(map.measure_at(middle), map.geometry(middle).measure);
  EXPECT_NEAR(map.line(middle, {{1, 0}})[floor[1]].first, 1, 1e-9);
  EXPECT_TRUE(!map.is_uniform() && map.least_stretch() == map.tightest_point().first);
  double stretch = 0;
  for (const QuadraturePoint &point : mapped_rule(curved_cell_rule(2, 1), map, 3))
    stretch += point.weight;
  EXPECT_NEAR(stretch * map.chord.measure, 0.6, 1e-12);
  EXPECT_TRUE(lies_on_axis(curved.cell, face, axis_rounding(coarse.cells)));
  EXPECT_TRUE(!axis_fault(map, 1e-9).empty() && axis_fault(CellMap<2>(curved.cell), 1e-9).empty());
}

TEST(mesh, mending)
{
  RawMesh<2> raw = rectangle(1);
  const CoarseMesh<2> coarse = make_coarse_mesh(raw, {});
  set_bend(raw.bends, 0, 1, parabola<2>({{0, 0.3}}));
  MeshBends<2> bends(coarse.cells, raw.bends, {});
  const MeshCell<2> &cell = bends.cells[0];
  const CellEdge floor = edge_of(cell, 0, 1);
  const CellEdge diagonal = edge_of(cell, 0, 2);
  EXPECT_TRUE(bends.is_on_boundary(cell, floor) && bends.is_bent(cell, floor));
  EXPECT_TRUE(bends.is_free(cell, diagonal) && !bends.is_free(cell, floor));
  EXPECT_TRUE(is_near(bends.allowed(cell, diagonal, {{1, 2}}), {{1, 2}}));
  EXPECT_EQ(bends.holders(cell, diagonal).size(), 2U);
  bends.bend(cell, diagonal, parabola<2>({{0, 0.1}}));
  EXPECT_TRUE(bends.shape(bends.cells[1]));
  bends.undo();
  EXPECT_FALSE(bends.shape(bends.cells[1]));

  const auto least_stretch = [&]
  {
    const CellShape<2> shape = bends.shape(cell).value();
    return CellMap<2>(cell, &shape).least_stretch();
  };
  EXPECT_LT(least_stretch(), 0);
  EXPECT_TRUE(unfold(bends).empty());
  EXPECT_GT(least_stretch(), 0);
  bends.keep();
  bends.undo();
  EXPECT_TRUE(bends.is_bent(cell, diagonal));
  bends.straighten(cell);
  EXPECT_FALSE(bends.shape(cell));
}

TEST(mesh, outer_faces)
{
  const RawMesh<2> raw = rectangle(3);
  MeshSettings settings;
  const OuterFaces<2> faces = outer_faces(make_coarse_mesh(raw, settings).cells, raw);
  ASSERT_EQ(faces.size(), 4U);
  int contacts = 0;
  for_each_contact<2>(
      faces, {{0, 3}}, 1e-9,
      [&](const OuterFace<2> &floor, const OuterFace<2> &lid)
      {
        ++contacts;
        EXPECT_EQ(floor.patch.begin()->name, "floor");
        EXPECT_EQ(floor.vertices[0] + floor.vertices[1], 1U);
        EXPECT_TRUE(is_near(lid.centre, {{0.5, 3}}));
        EXPECT_TRUE(is_near(lid.outer_normal, {{0, 1}}));
        EXPECT_TRUE(is_near<3>({{lid.measure, lid.reach, dot(lid.spokes[0], lid.gradients[0])}},
                               {{1, 0.5, 0.5}}));
        EXPECT_TRUE(lid.covers({{0.4, 0}}, 1e-9) && !lid.covers({{0, 0.1}}, 1e-9));
      });
  EXPECT_EQ(contacts, 1);
  EXPECT_NEAR(norm(slant<3>), 1, 1e-6);
  settings.periodic = {false, true, false};
  const auto tied = tie_periodic_vertices(raw.vertices, settings, faces);
  EXPECT_EQ(tied[0].periodic_id, tied[3].periodic_id);
}

TEST(mesh, boxes_in_space)
{
  const Communicator world;
  MeshSettings settings = settings_of(cube).mesh;
  const CoarseMesh<3> coarse = make_coarse_mesh(make_box<3>(settings), settings);
  EXPECT_EQ(scatter_cells(coarse.cells, world).size(), 12U);
  EXPECT_NEAR(measure_of(coarse, 1), 1, 1e-12);
  EXPECT_TRUE(fit_surface(coarse.cells, settings.corner_angle).second.empty());
  MeshBends<3> bends(coarse.cells, {}, {});
  const MeshCell<3> &cell = coarse.cells[0];
  const int inner =
      std::find(cell.patches.begin(), cell.patches.end(), no_patch) - cell.patches.begin();
  const Bulge bulge = Bulge::through(
      [](const FacePoint &at) {
        return Vector<3>{{at[0] * at[1] * at[2], 0, 0}};
      });
  EXPECT_NEAR(bulge.slopes({0, 0.5, 0.5})[0][0], 0.25, 1e-12);
  bends.bulge(cell, inner, bulge);
  EXPECT_NEAR(bends.shape(cell).value().offset(on_face(3, inner, {0.2, 0.3, 0.5}))[0], 0.03, 1e-12);

  settings.refinements = 1;
  settings.periodic[2] = true;
  const CubeGrid grid(settings);
  EXPECT_TRUE(grid.sides.size() == 4 && grid.idle_groups.size() == 2 && grid.box.cells[0] == 4);
  EXPECT_NEAR(CellGeometry<3>(grid.cells({3, 1, 1})[5]).measure, 1. / 96, 1e-15);
  EXPECT_EQ(cells_in_forest(grid, world).size(), 96U);
  EXPECT_EQ(lattice_paths<3>({1, 1, 1})[0][3], (std::array{2, 2, 2}));
  double announced = 0;
  const MeshReview review = [&](const double n_cells, const std::vector<std::string> &)
  { announced = n_cells; };
  const auto mesh = make_mesh<3>(settings, world, review);
  EXPECT_TRUE(mesh->n_global == 96 && announced == 96);
  const WorstCell<3> worst(*mesh);
  EXPECT_NEAR(worst.altitude, std::sqrt(0.05), 1e-12) << worst.describe(1);
  EXPECT_TRUE(worst.quality < 1 && worst.step_factor > 1 && worst.centre[0] > 0);
}

TEST(mesh, fitted_shapes)
{
  MeshSettings settings;
  settings.file = ring_script();
  std::ostringstream log;
  for (const Curving curving : {Curving::none, Curving::given, Curving::fitted})
  {
    settings.curving = curving;
    const auto mesh = make_mesh<2>(settings, Communicator(), {}, &log);
    EXPECT_NEAR(Space<2>(*mesh, 1).total_measure,
                curving == Curving::none ? 6 * std::sin(M_PI / 8) : ring_area, 1e-6);
    if (curving == Curving::none)
      EXPECT_EQ(fit_boundary(mesh->cells, 30, false).size(), 8U);
  }
  EXPECT_NE(log.str().find(settings.name()), std::string::npos);
  EXPECT_NEAR(least_smooth_cosine(60), 0.5, 1e-4);

  std::vector<std::array<MeshVertex<3>, 2>> circle;
  std::vector<LocalSurface::Sample> samples;
  const auto node = [](const GlobalIndex i) {
    return MeshVertex<3>{i, i, {{std::cos(i * M_PI / 8), std::sin(i * M_PI / 8), 0}}, 0, false};
  };
  for (GlobalIndex i = 0; i < 16; ++i)
  {
    circle.push_back({node(i), node((i + 1) % 16)});
    for (const double radius : {0.1, 0.2, 0.3})
      samples.push_back(
          {radius * node(i).position + Vector<3>{{0, 0, std::sqrt(1 - radius * radius)}}, 1});
  }
  const Position<3> middle = 0.5 * (node(0).position + node(1).position);
  EXPECT_NEAR(norm(middle + fit_creases(circle, 30).at({0, 1})(0.5, 0.5)), 1, 1e-4);
  const LocalSurface cap({{0, 0, 1}}, {{0, 0, 1}}, samples);
  EXPECT_NEAR(cap.offset({{0.28, 0, 1}})[2], -0.04, 1e-4);

  RawMesh<3> raw = octant();
  SurfaceShaper shaper(raw.bends, raw.bulges);
  shaper.keep(0, 3);
  shaper.shape({0, 1, 2}, {raw.vertices[0], raw.vertices[1], raw.vertices[2]},
               [](const FacePoint &, const Position<3> &x) { return (1 / norm(x)) * x; });
  CoarseMesh<3> coarse = make_coarse_mesh(octant(), {});
  curve_cells(coarse, raw.bends, raw.bulges, "mine");
  EXPECT_NEAR(measure_of(coarse), M_PI / 6, 0.02);
}

TEST(mesh, formats)
{
  const std::string su2 = written("one.su2", "NDIME= 3\nNELEM= 1\n10 0 1 2 3\nNPOIN= 4\n"
                                             "0 0 0\n1 0 0\n0 1 0\n0 0 1\nNMARK= 1\n"
                                             "MARKER_TAG= base\nMARKER_ELEMS= 1\n5 0 1 2\n");
  EXPECT_TRUE(is_su2_file(su2) && su2_file_dimension(su2) == 3 && mesh_file_dimension(su2) == 3);
  EXPECT_EQ(read_su2_file<3>(su2).groups.at({0, 1, 2}).begin()->name, "base");
  EXPECT_EQ(read_mesh_file<3>(su2).simplices.size(), 1U);
  EXPECT_TRUE(sides_of_element(3, 8).size() == 6 && simplices_of_side(4).size() == 4);

  PrivateFolder folder;
  const std::string msh = folder.add("one.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n"
                                                "1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n"
                                                "$Elements\n1\n1 4 2 1 1 1 2 3 4\n$EndElements\n");
  EXPECT_TRUE(MshText(msh).n_elements == 1 && MshText(msh).n_partitions == 0);
  EXPECT_EQ(gmsh_file_dimension(msh), 3);
  EXPECT_EQ(read_gmsh_file<3>(msh).vertices.size(), 4U);
  const RawMesh<2> ring = read_gmsh_file(ring_script(), [](double n) { EXPECT_LE(n, 8); });
  EXPECT_TRUE(ring.knows_shape && ring.bends.size() == 8);
  EXPECT_TRUE(
      is_near(bend_through_nodes({{{0, 0}}, {{0.5, 0.1}}, {{1, 0}}})(0.5, 0.5), {{0, 0.1}}));
}

TEST(mesh, model_in_gmsh)
{
  const GeoScript script(ring_script());
  EXPECT_FALSE(script.may_make_volumes);
  EXPECT_EQ(script.as_users_message("fine"), "fine");
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::open(script.entry);
  EXPECT_TRUE(has_gmsh_geometry() && estimate_cells_of_model(2) <= 8);
  gmsh::model::mesh::generate(2);
  const GmshSource source{"ring.geo", true, false, {}};
  EXPECT_EQ(gmsh_model_dimension(source), 2);
  int corners = 0;
  for_each_gmsh_element(2, -1, [&](const GmshElement &element) { corners += element.n_corners; });
  EXPECT_EQ(corners, 24);
  const std::vector<CurveEdge<2>> edges = edges_of_gmsh_curves<2>();
  EXPECT_EQ(edges.size(), 8U);
  EXPECT_EQ(extract_gmsh_model<2>(source).simplices.size(), 8U);
  gmsh::finalize();
  static_assert(std::is_invocable_v<decltype(follow_gmsh_surfaces), RawMesh<3> &, GmshNodes>);
  static_assert(std::is_invocable_v<decltype(follow_high_order_cells), RawMesh<3> &, std::set<int>,
                                    GmshNodes>);
}

TEST(space, axis)
{
  const auto mesh = make_mesh<2>(settings_of(square).mesh, Communicator());
  mesh->revolve(Symmetry::axial);
  EXPECT_TRUE(mesh->is_revolved() && mesh->symmetry() == Symmetry::axial);
  const Space<2> space(*mesh, 2);
  EXPECT_NEAR(space.total_measure, M_PI, 1e-12);
  Field field(space.make_field().size(), filled(1));
  space.hold_axis(field);
  int faces_on_axis = 0;
  for (Index cell = 0; cell < mesh->n_owned; ++cell)
    for (int i = 0; i < 6; ++i)
    {
      const Index point = space.points(cell)[i];
      const bool is_on_axis = space.position(cell, i)[1] == 0;
      EXPECT_EQ(space.is_on_axis(point), is_on_axis);
      EXPECT_EQ(mesh->is_on_axis(space.position(cell, i)), is_on_axis);
      EXPECT_TRUE(is_near(to_vector<4>(field[point]), {{1, 1, is_on_axis ? 0. : 1., 1}}));
      EXPECT_NEAR(space.lumped_measures(cell)[i],
                  mesh->map(cell).chord_weight().mean(space.lattice[i]) / (24 * 6), 1e-14);
      faces_on_axis += i < 3 && mesh->is_on_axis(cell, i) ? 1 : 0;
    }
  EXPECT_EQ(faces_on_axis, 4);
  EXPECT_TRUE(
      is_near(totals_for_output(space, Gas<2>(1.4, 2), field), M_PI * State<2>{{1, 1, 0, 3}}));

  EXPECT_NEAR(weight_at<1>(Symmetry::spherical, {{2}}), 16 * M_PI, 1e-12);
  EXPECT_EQ(unit_girth(Symmetry::axial), 2 * M_PI);
  EXPECT_STREQ(symmetry_names[2], "spherical");
  const SimplexWeight<1> weight{2, {0, 3}};
  EXPECT_TRUE(is_near<3>({{weight.mean({}), weight.lowered().mean({}), weight.on_face(0).mean({})}},
                         {{3, 1.5, 9}}));
}

TEST(space, fields)
{
  const Case<3> box(cube);
  const Space<3> linear(box.space.mesh, 1);
  FieldOf<3> lower = change_degree(box.space, box.state, linear, box.gas);
  EXPECT_NEAR(lower[linear.points(3)[1]][0], 2 + linear.position(3, 1)[0], 1e-11);
  OwnedPointsOf<3> owned(linear);
  owned.share(lower);
  EXPECT_TRUE(owned.points().size() == 12 && owned.contains(11));
  const PointErrors<3> errors = [](const Primitives<3> &w, const Position<3> &) { return w; };
  EXPECT_TRUE(is_near(norms_of(linear, box.gas, lower, errors).l1, {{2.5, 1, 0, 0, 1}}));
  const FlowFunction<3> step = [](const Position<3> &x) {
    return Primitives<3>{{x[0] < 0.25 ? 3. : 1., 0, 0, 0, 1}};
  };
  EXPECT_NEAR(totals(linear, project(linear, box.gas, step, JumpProjection::sub_cell))[0], 1.5,
              0.1);

  const CoarseMesh<2> halves = make_coarse_mesh(rectangle(1), {});
  const auto opposite = [&](const int cell)
  {
    const CellEdge diagonal = edge_of(halves.cells[cell], 0, 2);
    return 3 - diagonal[0] - diagonal[1];
  };
  EXPECT_NEAR(jump_length(CellGeometry<2>(halves.cells[0]), opposite(0),
                          CellGeometry<2>(halves.cells[1]), opposite(1)),
              std::sqrt(0.5), 1e-14);
  EXPECT_EQ(twin_vertices(halves.cells[0], opposite(0), halves.cells[1], opposite(1))[opposite(0)],
            opposite(1));
  EXPECT_EQ(jump_weight(linear, {}, {}), 1);
  EXPECT_EQ(curved_face_rule(linear).size(), simplex_rule(2, 1, shape_order).size());
}

TEST(input, settings_and_setup)
{
  const Settings settings = settings_of(
      heated + Assignments{"Boundary conditions/left/Type=reservoir",
                           "Boundary conditions/left/Density=2",
                           "Boundary conditions/left/Pressure=3", "Gas/Stiffening pressure=4",
                           "Mesh/Symmetry=spherical", "Initial state/Start from=earlier"});
  EXPECT_TRUE(settings.steady.is_on && settings.mesh_problem.empty());
  EXPECT_TRUE(settings.stiffening_pressure == 4 && settings.body_dimension() == 3);
  EXPECT_EQ(std::filesystem::path(settings.start_from).filename(), settings.start_origin.text);
  EXPECT_EQ(settings.sources.energy.text, "1");
  EXPECT_EQ(settings.boundaries.at(0).type, BoundaryType::reservoir);
  EXPECT_TRUE(named_in_conditions(settings)({"left", ""}));
  const FlowFormulas<1> flow(settings,
                             completed(settings.boundaries.at(0).outside, settings.initial));
  EXPECT_TRUE(flow.is_constant() && is_near(flow({}, 0), {{2, 3, 7}}));
  Formulas formulas({}, 2);
  add_components(formulas, {"x; 2 * y", "here"}, 2);
  EXPECT_EQ(formulas.evaluate(std::array{3., 4.}.data(), 0), (std::vector{3., 8.}));
}
} // namespace released

int main(int argc, char **argv)
{
  testing::InitGoogleTest(&argc, argv);
  const rdmood::Libraries libraries;
  return RUN_ALL_TESTS();
}
