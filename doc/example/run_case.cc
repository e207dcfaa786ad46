#include <rdmood/app/libraries.h>
#include <rdmood/app/run.h>

#include <iostream>

/// Runs a case with an exact solution at degree 3, and prints its error.
int main(const int argc, const char *const *argv)
{
  const rdmood::Libraries libraries;
  rdmood::ParameterFile file(argc > 1 ? argv[1] : "case.prm");
  file.override_with("Scheme/Degree=3");

  const rdmood::Summary summary =
      rdmood::run_case(rdmood::read_settings(file), {}, rdmood::Communicator(), std::cout);
  std::cout << summary.errors.at("density").l1 << '\n';
}
