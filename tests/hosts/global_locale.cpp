// Preloaded, this makes the environment's locale the global one of C and C++, as many programs do.
#include <locale>

namespace {

[[gnu::constructor]] void adopt_locale() { std::locale::global(std::locale("")); }

}  // namespace
