#pragma once

#include <memory>
#include <string>

#include "ir/diagnostic.h"

namespace rtmcc::frontend {

using SourcePtr = std::shared_ptr<const ir::Source>;

/// Files above this size are refused.
inline constexpr std::size_t largestFile = std::size_t{16} << 20;

/// Decodes bytes as people save them: UTF-8 or UTF-16 with or without a mark, else Latin-1; any line ends.
SourcePtr decodeSource(std::string name, std::string_view bytes);

/// Reads and decodes a file. `wantedAt` is where the input names it, if it does.
SourcePtr readSource(const std::string& path, const ir::Location& wantedAt = {});

}  // namespace rtmcc::frontend
