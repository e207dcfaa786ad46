#include <rdmood/base/simd.h>

#include <gtest/gtest.h>

using namespace rdmood;

TEST(base_simd, gather_puts_each_record_in_its_lane)
{
  Field field;
  for (int point = 0; point < 30; ++point)
    field.push_back(Record{0, 1, 2, 3} + 10. * point);
  LaneIndices points;
  for (int lane = 0; lane < lanes; ++lane)
    points[lane] = 29 - 3 * lane;

  const Vector<4, Pack> packs = gather<4>(field.data(), points);
  for (int lane = 0; lane < lanes; ++lane)
    for (int c = 0; c < 4; ++c)
      EXPECT_EQ(packs[c][lane], 10. * points[lane] + c);
}

TEST(base_simd, scatter_adds_lanes_that_name_the_same_point)
{
  Vector<3, Pack> packs;
  for (int c = 0; c < 3; ++c)
    packs[c] = Pack([&](const auto lane) { return (c + 1.) * (lane + 1.); });
  Field field(1, Record{});
  scatter_add(packs, LaneIndices{}, field.data());

  for (int c = 0; c < 3; ++c)
    EXPECT_EQ(field[0][c], (c + 1.) * lanes * (lanes + 1) / 2);
  EXPECT_EQ(field[0][3], 0);
}

TEST(base_simd, wide_records_go_there_and_back)
{
  FieldOf<3> field;
  LaneIndices points;
  for (int lane = 0; lane < lanes; ++lane)
  {
    field.push_back(to_record(Vector<5>{{1. + lane, 2, 3, 4, 5. * lane}}));
    points[lane] = lanes - 1 - lane;
  }
  FieldOf<3> copy(lanes, WideRecord{});
  scatter_add(gather<5>(field.data(), points), points, copy.data());
  for (int lane = 0; lane < lanes; ++lane)
    EXPECT_EQ(to_vector<8>(copy[lane]).entries, to_vector<8>(field[lane]).entries);
}
