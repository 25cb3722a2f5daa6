// Each fills in a row's system file and measure. A row's parameters become the file's.
#pragma once

#include "tests/reference/cases.h"

namespace petrisk::reference {

void describe_liu_rausand(Case& row);
void describe_iec_61508(Case& row);
void describe_jin(Case& row);
void describe_ghanooni(Case& row);
void describe_pds(Case& row);
void describe_xie(Case& row);

/// A `parameters:` line with those of the row's that are plain numbers, then the `defaults` (in the
/// row's notation) that it lacks, and then the body.
std::string system_file(const Case& row, const std::string& body, const std::string& defaults = "");

}  // namespace petrisk::reference
