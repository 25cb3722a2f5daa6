#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

#include "nets/document.h"

namespace petrisk::nets {

std::string read_text_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError({path.string()}, "cannot open it: " + std::generic_category().message(errno));
  }
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

}  // namespace petrisk::nets
