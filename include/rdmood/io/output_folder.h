#pragma once

#include <filesystem>

namespace rdmood
{
/// Creates the folder, and moves an earlier run's files into a new subfolder previous-N. Returns
/// that subfolder, or an empty path if there was nothing to move.
std::filesystem::path prepare_output_folder(const std::filesystem::path &folder);

/// Throws an InputError if the folder could not be created or written to. Changes nothing.
void check_output_folder(const std::filesystem::path &folder);
} // namespace rdmood
