#include "common/digest.h"

// Compiled in, so that a checker needs no library for it.
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace rtmcc {

void Digest::addBytes(const void* bytes, std::size_t size) { value = XXH3_64bits_withSeed(bytes, size, value); }

}  // namespace rtmcc
