#include <rdmood/app/detail/processor.h>
#include <rdmood/base/errors.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>
#include <unistd.h>

namespace rdmood
{
#ifdef __x86_64__
#define RDMOOD_SPELLED(word) #word
// A macro that is defined expands to 1, and any other stays a name.
#define RDMOOD_REQUIRE(macro, feature)                                                             \
  if (missing == nullptr && RDMOOD_SPELLED(macro)[0] == '1' && !__builtin_cpu_supports(feature))   \
  missing = feature

[[gnu::target("arch=x86-64")]] void require_this_processor()
{
  __builtin_cpu_init();
  const char *missing = nullptr;
  RDMOOD_REQUIRE(__SSE3__, "sse3");
  RDMOOD_REQUIRE(__SSSE3__, "ssse3");
  RDMOOD_REQUIRE(__SSE4_1__, "sse4.1");
  RDMOOD_REQUIRE(__SSE4_2__, "sse4.2");
  RDMOOD_REQUIRE(__POPCNT__, "popcnt");
  RDMOOD_REQUIRE(__AVX__, "avx");
  RDMOOD_REQUIRE(__AVX2__, "avx2");
  RDMOOD_REQUIRE(__FMA__, "fma");
  RDMOOD_REQUIRE(__BMI__, "bmi");
  RDMOOD_REQUIRE(__BMI2__, "bmi2");
  RDMOOD_REQUIRE(__AVX512F__, "avx512f");
  RDMOOD_REQUIRE(__AVX512VL__, "avx512vl");
  RDMOOD_REQUIRE(__AVX512BW__, "avx512bw");
  RDMOOD_REQUIRE(__AVX512DQ__, "avx512dq");
  RDMOOD_REQUIRE(__AVX512CD__, "avx512cd");
  RDMOOD_REQUIRE(__AVX512VBMI__, "avx512vbmi");
  RDMOOD_REQUIRE(__AVX512VBMI2__, "avx512vbmi2");
  RDMOOD_REQUIRE(__AVX512VPOPCNTDQ__, "avx512vpopcntdq");
  RDMOOD_REQUIRE(__FMA4__, "fma4");
  RDMOOD_REQUIRE(__XOP__, "xop");
#ifndef __clang__
  RDMOOD_REQUIRE(__AVX512FP16__, "avx512fp16");
#endif
  if (missing == nullptr)
    return;
  dprintf(STDERR_FILENO,
          "rdmood: This build needs a processor with %s, and this one lacks it. Delete the build "
          "folder and build here, or build for any processor with -DRDMOOD_PORTABLE=ON.\n",
          missing);
  _exit(bad_input);
}
#undef RDMOOD_REQUIRE
#undef RDMOOD_SPELLED
#else
void require_this_processor() {}
#endif

namespace
{
std::string level_name(const int level)
{
  return level == 1 ? "x86-64" : text("x86-64-v", level);
}

int level_of_processor()
{
#if defined(__x86_64__) && (!defined(__clang__) || __clang_major__ >= 18)
  return __builtin_cpu_supports("x86-64-v4")   ? 4
         : __builtin_cpu_supports("x86-64-v3") ? 3
         : __builtin_cpu_supports("x86-64-v2") ? 2
                                               : 1;
#else
  return 1;
#endif
}

int highest_level_allowed()
{
  constexpr int highest = 4;
  const char *const wanted = std::getenv("RDMOOD_LEVEL");
  if (wanted == nullptr || *wanted == '\0')
    return highest;
  for (int level = 1; level <= highest; ++level)
    if (level_name(level) == wanted)
      return level;
  throw InputError(text("RDMOOD_LEVEL is '", wanted,
                        "', but must be x86-64, x86-64-v2, x86-64-v3 or x86-64-v4."));
}
} // namespace

Program fastest_program(const std::vector<int> &levels, const Communicator &communicator)
{
  if (levels.empty())
    return rdmood_program;
  int own = 1;
  communicator.together([&] { own = std::min(level_of_processor(), highest_level_allowed()); });
  const auto beyond = std::upper_bound(levels.begin(), levels.end(), communicator.min(own));
  if (beyond == levels.begin())
    return rdmood_program;

  const std::string file = text("librdmood-", level_name(beyond[-1]), ".so");
  void *const module = dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void *const entry = module == nullptr ? nullptr : dlsym(module, "rdmood_program");
  const std::string failure = communicator.first_text(entry == nullptr ? dlerror() : "");
  if (failure.empty())
    return reinterpret_cast<Program>(entry);
  if (communicator.is_root())
    std::fprintf(stderr, "Warning: %s. A slower solver runs instead.\n", failure.c_str());
  return rdmood_program;
}
} // namespace rdmood
