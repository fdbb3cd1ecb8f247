// The names of rewrites, which need Boost.
#include <enclos/strategy/names/rewrites.hpp>
