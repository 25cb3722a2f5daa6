#pragma once

#include "runners/files/hdf5.h"
#include "runners/results.h"

namespace petrisk::runners {

/// The part of a result file that is for people and their scripts. Petrisk never reads it back.
void write_estimates(Hdf5File& file, const Results& results);

}  // namespace petrisk::runners
