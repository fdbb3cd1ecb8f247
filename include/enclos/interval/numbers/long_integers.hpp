// Boost's integers and fractions of any length.
#pragma once

#include <version>

// Older releases of Boost derive from std::unary_function, which libc++ has removed.
#include <boost/config.hpp>
#if defined(_LIBCPP_VERSION) && !defined(BOOST_NO_CXX98_FUNCTION_BASE)
#define BOOST_NO_CXX98_FUNCTION_BASE
#endif

#include <boost/multiprecision/cpp_int.hpp>
