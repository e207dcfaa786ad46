#include <rdmood/app/libraries.h>

#include <gtest/gtest.h>

int main(int argc, char **argv)
{
  testing::InitGoogleTest(&argc, argv);
  const rdmood::Libraries libraries;
  return RUN_ALL_TESTS();
}
