#pragma once

#include <rdmood/app/memory_limits.h>
#include <rdmood/base/communicator.h>
#include <rdmood/input/settings.h>

namespace rdmood
{
/// DoF indices have 32 bits in deal.II's usual build.
inline constexpr double max_points = 2e9;

/// Of a mesh with this many cells, over all ranks.
double estimated_points(const Settings &settings, double n_cells);
double estimated_bytes(const Settings &settings, double n_cells);

/// What curved cells add to that.
double estimated_curved_bytes(const Settings &settings, double n_curved);

/// What all ranks can still get, within the limits of their machines, job and processes. The limit
/// that it names is this rank's tightest.
MemoryRoom available_memory(const Communicator &communicator);
/// Released: its bytes alone.
double available_bytes(const Communicator &communicator);

/// The most that this process has held.
double peak_bytes();

/// Hands freed memory back to the system, which the allocator would keep for itself.
void release_freed_memory();

std::string as_size(double bytes);
} // namespace rdmood
