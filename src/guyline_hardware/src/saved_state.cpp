#include "saved_state.hpp"

#include <fcntl.h>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include "descriptor.hpp"

namespace guyline_hardware {
namespace {

constexpr char kTitle[] = "guyline-drive-state";
constexpr int kFormat = 1;

}  // namespace

std::vector<SavedJoint> load_state(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("there is no saved position in " + path);
  file.imbue(std::locale::classic());
  std::string title;
  int format = 0;
  if (!(file >> title >> format) || title != kTitle) throw std::runtime_error(path + " is not a saved position");
  if (format != kFormat) {
    throw std::runtime_error(path + " has format " + std::to_string(format) + ", and this guyline reads format " +
                             std::to_string(kFormat));
  }
  std::vector<SavedJoint> joints;
  std::string word;
  SavedJoint joint;
  while (file >> word && word == "joint" &&
         file >> joint.name >> joint.setup >> joint.zero >> joint.reading >> joint.effort) {
    joints.push_back(joint);
  }
  if (!file || word != "end") throw std::runtime_error(path + " is damaged");
  return joints;
}

void save_state(const std::string& path, const std::vector<SavedJoint>& joints) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(17);
  text << kTitle << ' ' << kFormat << '\n';
  for (const SavedJoint& joint : joints) {
    text << "joint " << joint.name << ' ' << joint.setup << ' ' << joint.zero << ' ' << joint.reading << ' '
         << joint.effort << '\n';
  }
  const std::string content = text.str() + "end\n", temporary = path + ".new";
  std::filesystem::create_directories(std::filesystem::absolute(path).parent_path());
  const Descriptor file(::open(temporary.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644), temporary);
  if (::write(file.get(), content.data(), content.size()) != static_cast<ssize_t>(content.size()) ||
      ::fsync(file.get())) {
    throw_errno("cannot write " + temporary);
  }
  std::filesystem::rename(temporary, path);
}

}  // namespace guyline_hardware
