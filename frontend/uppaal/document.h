#pragma once

#include <map>
#include <optional>

#include "frontend/automata/syntax.h"

namespace rtmcc::frontend::automata {

/// An UPPAAL file with its texts parsed, and without its layout and statistical annotations.
struct Document {
  struct Place {
    Token name;
    bool urgent = false;
    bool committed = false;
    Syntax invariant;
  };

  struct Transition {
    std::uint32_t source = 0;
    std::uint32_t target = 0;
    Syntax select;
    Syntax guard;
    std::optional<Syntax> sync;
    Syntax update;
    ir::Location location;
    /// Its ends and labels, without the markup.
    std::string text;
  };

  struct Template {
    Token name;
    Syntax parameters;
    Syntax declarations;
    std::vector<Place> places;
    std::uint32_t initial = 0;
    std::vector<Transition> transitions;
  };

  Syntax declarations;
  std::vector<Template> templates;
  Syntax system;
  std::vector<std::vector<Token>> queries;
};

/// Reads nothing but the source: no DTD and no external entity.
Document readDocument(const SourcePtr& source);

}  // namespace rtmcc::frontend::automata
