#include <rdmood/stepping/shu_osher_form.h>

#include <stdexcept>

namespace rdmood
{
std::vector<ShuOsherStage> shu_osher_stages(const TimeStepping method)
{
  switch (method)
  {
  case TimeStepping::ssprk_2_2:
    return {{1}, {1, 1. / 2}};
  case TimeStepping::ssprk_3_2:
    return {{1. / 2}, {1. / 2}, {1. / 2, 1. / 3}};
  case TimeStepping::ssprk_3_3:
    return {{1}, {1, 3. / 4}, {1, 1. / 3}};
  case TimeStepping::ssprk_4_3:
    return {{1. / 2}, {1. / 2}, {1. / 2, 2. / 3}, {1. / 2}};
  case TimeStepping::ssprk_10_4:
  {
    std::vector<ShuOsherStage> stages(10, {1. / 6});
    stages[4] = {1. / 6, 3. / 5, 0, true};
    stages[9] = {1. / 6, 1. / 25, 9. / 25};
    return stages;
  }
  case TimeStepping::deferred_correction:
    break;
  }
  throw std::invalid_argument("This is not a Runge-Kutta method.");
}
} // namespace rdmood
