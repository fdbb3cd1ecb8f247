// The propagations that enclos::compiled holds, beside Hc4.
#pragma once

#include <enclos/contract/bc4_revise.hpp>
#include <enclos/contract/mohc.hpp>
#include <enclos/contract/rwa.hpp>

#ifdef ENCLOS_COMPILED
namespace enclos::detail {

extern template class OutOfLine<PropagationLoop<Bc3Revise<>, Fifo>, double>;
extern template class OutOfLine<PropagationLoop<Bc3Revise<>, Rwa>, double>;
extern template class OutOfLine<PropagationLoop<Bc3Revise<OccurrenceGrouping>, Fifo>, double>;
extern template class OutOfLine<PropagationLoop<Bc3Revise<OccurrenceGrouping>, Rwa>, double>;
extern template class OutOfLine<PropagationLoop<Bc4Revise<>, Fifo>, double>;
extern template class OutOfLine<PropagationLoop<MohcRevise<OccurrenceGrouping>, Fifo>, double>;

}  // namespace enclos::detail
#endif
