#pragma once

namespace rdmood
{
/// True in a debug build. It is set when linking, so that one library serves both kinds of program.
extern const bool checks_invariants;
} // namespace rdmood
