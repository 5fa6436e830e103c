#pragma once

/// Lists the fields of a struct that an archive carries.
#define RTMCC_FIELDS(...)          \
  template <class Archive>         \
  void archive(Archive& archive) { \
    archive(__VA_ARGS__);          \
  }
