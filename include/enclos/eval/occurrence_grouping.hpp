// The extension by occurrence grouping.
#pragma once

#include <enclos/eval/extension.hpp>
#include <enclos/eval/forms/monotone_form.hpp>

namespace enclos {

/// Evaluation by monotonicity that also serves where f is not monotonic in a variable: its
/// occurrences are shared out between an increasing, a decreasing and a remaining group.
template <IntervalType I>
using BasicOccurrenceGrouping = detail::ByMonotonicity<I, true>;

using OccurrenceGrouping = BasicOccurrenceGrouping<Interval>;

}  // namespace enclos
