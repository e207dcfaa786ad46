#include <rdmood/base/detail/checks.h>

const bool rdmood::checks_invariants = RDMOOD_CHECKS;
