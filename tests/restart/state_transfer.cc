// mpirun: 1 3
#include "flows.h"

#include <rdmood/base/files.h>
#include <rdmood/restart/state_transfer.h>

#include <gtest/gtest.h>

#include <unistd.h>

using namespace rdmood;

namespace
{
State<3> numbered_state(const GlobalIndex point)
{
  return {{test::noise(point), 1. * point, 2, 3, test::noise(point, 1)}};
}
} // namespace

TEST(restart_state_transfer, a_state_comes_back_in_pieces_of_any_size)
{
  const Communicator world;
  std::string path = testing::TempDir() + "transfer-" + std::to_string(getpid()) + ".h5";
  world.broadcast(path);

  // One cube leaves ranks without a cell.
  for (const auto &mesh :
       {test::irregular_mesh<3>(3, true), make_mesh<3>(test::unit_box<3>(1, false), world)})
    for (const std::size_t piece_bytes : {1, 10000, 1 << 22})
    {
      const Space<3> space(*mesh, 3);
      const FieldOf<3> state = test::field_of(space, numbered_state);
      CheckpointData run;
      run.identity = {3, 3, 1.4, mesh->n_global};
      run.record.add(Extremes{1, 1, 1});
      {
        const StateTransfer<3> transfer(space, piece_bytes);
        CheckpointWriter writer(path, run, transfer.first_cell(), world);
        transfer.write(state, writer);
        writer.finish([] {});
      }
      MPI_Barrier(world.handle());

      const CheckpointData whole = read_checkpoint_file(path);
      for (Index cell = 0; cell < mesh->n_owned; ++cell)
        for (int i = 0; i < 20; ++i)
          EXPECT_EQ(whole.state[(mesh->cells[cell].id * 20 + i) * 5 + 4],
                    state[space.points(cell)[i]][4]);

      // A file that was made in memory has another layout.
      for (const bool is_encoded : {false, true})
      {
        MPI_Barrier(world.handle());
        if (is_encoded)
          world.on_root(
              [&]
              { write_file(path, [&](std::ostream &out) { out << encode_checkpoint(whole); }); });
        const FieldOf<3> back = StateTransfer<3>(space, 3000).read(CheckpointReader(path, world));
        for (Index point = 0; point < space.n_points; ++point)
          EXPECT_EQ(to_vector<5>(back[point]).entries, to_vector<5>(state[point]).entries);
      }
    }
  world.on_root([&] { std::filesystem::remove(path); });
}
