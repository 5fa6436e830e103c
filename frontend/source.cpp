#include "frontend/source.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "frontend/characters.h"

namespace rtmcc::frontend {
namespace {

bool isScalar(char32_t code) { return code < 0xD800 || (code > 0xDFFF && code < 0x110000 && (code | 1) != 0xFFFF); }

std::u32string fromUtf16(std::string_view bytes, bool bigEndian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    return static_cast<unsigned char>(bytes[at + (bigEndian ? 0 : 1)]) << 8 |
           static_cast<unsigned char>(bytes[at + (bigEndian ? 1 : 0)]);
  };
  std::u32string codes;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if ((code & 0xFC00) == 0xD800 && at + 3 < bytes.size() && (unit(at + 2) & 0xFC00) == 0xDC00) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    codes += isScalar(code) ? code : U'\uFFFD';
  }
  return codes;
}

/// Latin-1 as Windows writes it, with quotes and dashes in place of control characters.
char32_t fromLatin1(unsigned char byte) {
  static constexpr std::u32string_view from0x91 = U"‘’“”•–—";
  return byte >= 0x91 && byte <= 0x97 ? from0x91[byte - 0x91] : byte;
}

/// A byte that starts no well-formed sequence stands for its Latin-1 character.
std::u32string fromUtf8(std::string_view bytes) {
  static constexpr std::array<char32_t, 4> smallest = {0, 0x80, 0x800, 0x10000};
  std::u32string codes;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const auto lead = static_cast<unsigned char>(bytes[at]);
    const std::size_t extra =
        static_cast<int>(lead >= 0xC0) + static_cast<int>(lead >= 0xE0) + static_cast<int>(lead >= 0xF0);
    char32_t code = lead & (0x3F >> extra);
    std::size_t taken = 0;
    while (taken < extra && at + taken + 1 < bytes.size() && (bytes[at + taken + 1] & 0xC0) == 0x80) {
      code = code << 6 | (bytes[at + ++taken] & 0x3F);
    }
    const bool wellFormed = extra > 0 && taken == extra && code >= smallest[extra] && isScalar(code);
    codes += wellFormed ? code : fromLatin1(lead);
    at += wellFormed ? extra : 0;
  }
  return codes;
}

std::u32string decode(std::string_view bytes) {
  const bool twoBytes = bytes.size() >= 2;
  if (bytes.starts_with("\xFF\xFE") || (twoBytes && bytes[0] != 0 && bytes[1] == 0)) return fromUtf16(bytes, false);
  if (bytes.starts_with("\xFE\xFF") || (twoBytes && bytes[0] == 0 && bytes[1] != 0)) return fromUtf16(bytes, true);
  return fromUtf8(bytes);
}

}  // namespace

SourcePtr decodeSource(std::string name, std::string_view bytes) {
  std::u32string codes = decode(bytes);
  // DOS ends a file with Ctrl-Z.
  if (codes.ends_with(U'\x1A')) codes.pop_back();
  std::string text;
  text.reserve(codes.size());
  for (std::size_t at = 0; at < codes.size(); ++at) {
    const char32_t code = codes[at];
    if (code == U'\uFEFF' || (code == U'\r' && at + 1 < codes.size() && codes[at + 1] == U'\n')) continue;
    appendUtf8(text, code == U'\r' ? U'\n' : code);
  }
  SourcePtr source = std::make_shared<const ir::Source>(ir::Source{std::move(name), std::move(text)});
  const std::string_view before = std::string_view(source->text).substr(0, source->text.find('\0'));
  if (before.size() < source->text.size()) {
    const auto line = static_cast<std::uint32_t>(std::ranges::count(before, '\n') + 1);
    throw ir::InputError({source, line, characterCount(before.substr(before.rfind('\n') + 1)) + 1},
                         "this is not text in UTF-8, UTF-16 or Latin-1: it holds a zero byte");
  }
  return source;
}

SourcePtr readSource(const std::string& path, const ir::Location& wantedAt) {
  const auto refuse = [&](const std::string& reason) {
    const ir::Location start{std::make_shared<const ir::Source>(ir::Source{path, ""})};
    return ir::InputError(wantedAt.source ? wantedAt : start, fmt::format("cannot read `{}`: {}", path, reason));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw refuse(std::generic_category().message(errno));
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > largestFile) throw refuse(fmt::format("it is larger than {} MiB", largestFile >> 20));
  }
  if (std::ferror(file.get()) != 0) throw refuse(std::generic_category().message(errno));
  return decodeSource(path, bytes);
}

}  // namespace rtmcc::frontend
