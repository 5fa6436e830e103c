#include "runtime/checkpoint/manifest.h"

#include <fcntl.h>

#include <cstdio>
#include <set>

namespace rtmcc::rt {
namespace {

namespace fs = std::filesystem;

/// The bytes `rtmcc-cp`.
constexpr std::uint64_t magic = 0x70632D63636D7472;
constexpr const char* name = "manifest";
constexpr const char* draftName = "manifest.new";

std::uint64_t checksumOf(std::span<const std::uint64_t> words) {
  Seal seal;
  seal.add(words);
  return seal.checksum;
}

Words verifiedWords(const fs::path& path) {
  const Descriptor file(path, O_RDONLY);
  Words words;
  bool whole = true;
  for (Words block{0}; !block.empty(); words.insert(words.end(), block.begin(), block.end()))
    whole = file.read(block) && whole;
  if (words.size() < 3 || words[0] != magic) throw Malformed("its manifest is damaged, or is not rtmcc's");
  if (!whole || words.back() != checksumOf(std::span(words).first(words.size() - 1)))
    throw Malformed("its manifest is damaged: the checksum is wrong");
  if (words[1] > Manifest::version) {
    throw Malformed("it has format " + std::to_string(words[1]) + ", from a later release; this checker reads format " +
                    std::to_string(Manifest::version));
  }
  return words;
}

}  // namespace

std::string partName(std::uint64_t generation, std::size_t rank) {
  return "part-" + std::to_string(generation) + "-" + std::to_string(rank);
}

bool Manifest::exists(const fs::path& folder) { return fs::exists(folder / name); }

std::optional<Manifest> Manifest::read(const fs::path& folder) {
  if (!exists(folder)) return std::nullopt;
  const Words words = verifiedWords(folder / name);
  Source source{std::span(words).subspan(2)};
  Manifest manifest{{source.get(), source.get(), source.get()}, source.get() != 0, source.get() != 0, source.get(), {}};
  for (std::uint64_t count = source.get(); count > 0; --count) {
    Entry& entry = manifest.searches[source.getText()];
    entry = {source.get(), source.getList(), source.get(), {}};
    for (std::uint64_t parts = source.get(); parts > 0; --parts) entry.parts.push_back({source.get(), source.get()});
  }
  return manifest;
}

void Manifest::commit(const fs::path& folder) const {
  Sink sink;
  sink.putAll(Words{magic, version, origin.model, origin.properties, origin.options, showsPaths, complete, generation,
                    searches.size()});
  for (const auto& [purpose, entry] : searches) {
    sink.putText(purpose);
    sink.put(entry.encoding);
    sink.putList(entry.outcome);
    sink.putAll(Words{entry.generation, entry.parts.size()});
    for (const Seal& part : entry.parts) sink.putAll(Words{part.words, part.checksum});
  }
  sink.put(checksumOf(sink.words));
  writeWords(folder / draftName, [&](Sink& file) { file.putAll(sink.words); });
  // The names of the parts must be on the disk before the manifest that lists them, and that before old ones go.
  const Descriptor names(folder, O_RDONLY);
  names.sync();
  fs::rename(folder / draftName, folder / name);
  names.sync();
}

void Manifest::sweep(const fs::path& folder) const {
  const Manifest stored = read(folder).value_or(Manifest{});
  std::set<std::string> listed;
  for (const Manifest* manifest : {this, &stored}) {
    for (const auto& [purpose, entry] : manifest->searches) {
      for (std::size_t rank = 0; rank < entry.parts.size(); ++rank) listed.insert(partName(entry.generation, rank));
    }
  }
  std::error_code ignored;
  fs::remove(folder / draftName, ignored);
  for (const fs::directory_entry& file : fs::directory_iterator(folder, ignored)) {
    const std::string found = file.path().filename();
    unsigned long long number = 0;
    std::size_t rank = 0;
    const bool isPart =
        std::sscanf(found.c_str(), "part-%llu-%zu", &number, &rank) == 2 && found == partName(number, rank);
    if (isPart && !listed.contains(found)) fs::remove(file, ignored);
  }
}

}  // namespace rtmcc::rt
