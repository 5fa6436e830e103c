#pragma once

#include <string>

#include "common/fields.h"

namespace rtmcc {

/// A rule or an edge as the user wrote it.
struct Quotation {
  /// `file:line`, without the folder.
  std::string place;
  std::string text;
  RTMCC_FIELDS(place, text)
};

}  // namespace rtmcc
