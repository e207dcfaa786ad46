#pragma once

namespace rdmood
{
/// Before MPI starts. Without a launcher that it knows, it is set to run this process alone.
void prepare_for_launcher();

/// Throws an InputError if a launcher started several processes, but MPI has joined none of them.
void check_launcher(int n_ranks);
} // namespace rdmood
