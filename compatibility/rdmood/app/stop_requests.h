#pragma once

#include <rdmood/app/detail/stop_requests.h>
#include <rdmood/app/run_folder.h>
