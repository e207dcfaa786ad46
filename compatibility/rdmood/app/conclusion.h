#pragma once

#include <rdmood/app/detail/conclusion.h>
#include <rdmood/app/mode.h>
