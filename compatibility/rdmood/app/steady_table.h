#pragma once

#include <rdmood/app/detail/steady_table.h>
#include <rdmood/app/run_folder.h>
