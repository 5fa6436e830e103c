#pragma once

#include "frontend/maude/part.h"

namespace rtmcc::frontend {

/// The imported declarations on which the reading of a module's own text can depend: sorts, subsorts and operators.
///
/// They are the sorts and operators that its words could spell, the sorts above those, and what their profiles,
/// identities and classes name. Its terms parse as they do with all imports, against a far smaller signature.
Parts sliceFor(const ModuleSyntax& syntax, const Part& own, const Parts& imported);

}  // namespace rtmcc::frontend
