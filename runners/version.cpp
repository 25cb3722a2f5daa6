#include "runners/version.h"

namespace petrisk::runners {

const char* version() { return PETRISK_VERSION; }

}  // namespace petrisk::runners
