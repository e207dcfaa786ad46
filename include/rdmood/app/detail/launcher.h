#pragma once

#include <vector>

namespace rdmood
{
/// Before MPI starts. Without a launcher that it knows, it is set to run this process alone.
/// Returns the environment variables that it must not see.
std::vector<const char *> prepare_for_launcher();

/// Throws an InputError if a launcher started several processes, but MPI has joined none of them.
void check_launcher(int n_ranks);
} // namespace rdmood
