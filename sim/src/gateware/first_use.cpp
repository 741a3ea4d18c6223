// The cache of gatewares. An entry is a folder, named by a hash of the inputs:
//   gateware.so   the model
//   inputs        a hash of that file, and then the inputs in full. It is written last
#include "gateware/first_use.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>

#include <cstdlib>

#include "fail.hpp"
#include "files/text_file.hpp"
#include "gateware/recipe.hpp"
#include "link/descriptor.hpp"

namespace fieldloom::sim {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::seconds kLongestBuild{600};

/// FNV-1a. It need not be strong, because the inputs themselves are compared.
std::string hash_of(std::string_view bytes) {
  std::uint64_t hash = 0xCBF2'9CE4'8422'2325;
  for (const char byte : bytes) hash = (hash ^ static_cast<std::uint8_t>(byte)) * 0x100'0000'01B3;
  return fmt::format("{:016x}", hash);
}

fs::path cache_folder() {
  constexpr std::array<std::pair<const char*, const char*>, 3> kPlaces{
      {{"FIELDLOOM_CACHE", "gateware"},
       {"XDG_CACHE_HOME", "fieldloom/gateware"},
       {"HOME", ".cache/fieldloom/gateware"}}};
  for (const auto& [variable, below] : kPlaces) {
    const char* folder = std::getenv(variable);
    if (folder != nullptr && *folder != '\0') return fs::absolute(folder) / below;
  }
  detail::fail("there is no folder for the cache of gatewares: set FIELDLOOM_CACHE");
}

std::string record_of(const fs::path& entry, const std::string& inputs) {
  return hash_of(contents_of(entry / Recipe::kLibrary)) + '\n' + inputs;
}

bool is_whole(const fs::path& entry, const std::string& inputs) {
  return contents_of(entry / "inputs") == record_of(entry, inputs);
}

/// The lock lasts as long as the descriptor, so a run that is killed leaves none behind.
detail::Descriptor lock_entry(const fs::path& entry, Progress& progress) {
  detail::Descriptor lock(::open((entry / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  for (bool first = true; !lock || ::flock(lock.get(), LOCK_EX | LOCK_NB) != 0; first = false) {
    if (errno != EWOULDBLOCK) {
      detail::fail("cannot lock '{}': {}. FIELDLOOM_CACHE chooses another folder", entry.string(),
                   detail::system_error_text());
    }
    if (first) progress.begin("waiting for another run that builds it");
    progress.wait();
  }
  return lock;
}

void build_entry(const Design& design, const Recipe& recipe, const fs::path& entry,
                 const std::string& inputs) {
  Progress progress(fmt::format("First use of the gateware '{}'", design.name), kLongestBuild);
  fs::create_directories(entry);
  const detail::Descriptor lock = lock_entry(entry, progress);
  if (is_whole(entry, inputs)) return;

  // The tools of a run that was killed may still write into its folder, so each run has its own.
  std::error_code ignored;
  fs::remove_all(entry / "work", ignored);
  const fs::path work = entry / "work" / std::to_string(detail::monotonic_now().count());
  recipe.build(work, progress);
  write_file(work / "inputs", record_of(work, inputs));
  for (const char* name : {Recipe::kLibrary, "inputs"}) fs::rename(work / name, entry / name);
  fs::remove_all(entry / "work", ignored);
  progress.begin("kept in " + entry.string());
}

GatewareMaker load_entry(const fs::path& entry) {
  void* library = ::dlopen((entry / Recipe::kLibrary).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) detail::fail("cannot load the gateware: {}", ::dlerror());
  const auto* exported = static_cast<const GatewareExport*>(::dlsym(library, "fieldloom_gateware"));
  if (exported == nullptr || exported->layout != GatewareExport().layout) {
    detail::fail("the compiler does not match the one that built Fieldloom: set FIELDLOOM_CXX");
  }
  return exported->make;
}

}  // namespace

GatewareMaker build_on_first_use(const Design& design, bool traced) {
  const Recipe recipe(design, traced);
  const std::string inputs = recipe.inputs();
  try {
    const fs::path entry = cache_folder() / hash_of(inputs);
    if (!is_whole(entry, inputs)) build_entry(design, recipe, entry, inputs);
    return load_entry(entry);
  } catch (const fs::filesystem_error& error) {
    detail::fail(
        "cannot use '{}' for the cache of gatewares: {}. FIELDLOOM_CACHE chooses another "
        "folder",
        error.path1().string(), error.code().message());
  }
}

}  // namespace fieldloom::sim
