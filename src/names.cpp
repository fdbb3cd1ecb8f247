// Strategies by name.
#include <enclos/strategy/definitions/by_name.hpp>
#include <enclos/strategy/names/defaults.hpp>
#include <enclos/strategy/names/distances.hpp>
#include <enclos/strategy/names/extensions.hpp>
#include <enclos/strategy/names/propagation.hpp>
#include <enclos/strategy/names/relaxations.hpp>
#include <enclos/strategy/names/shaving.hpp>
#include <enclos/strategy/names/splitting.hpp>
