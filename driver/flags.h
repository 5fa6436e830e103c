#pragma once

#include "common/checker_flags.h"

namespace rtmcc::driver {

/// The compiler's own flags. `--help` prints them, and the man page and the completion are made from that.
inline constexpr auto compilerFlags = std::to_array<Flag>({
    {"-p", "FILE", "a property file: .mtl, or UPPAAL's .q"},
    {"-f", "FORMULA", "one property; may be repeated"},
    {"-o", "FILE", "the checker; default: check"},
    {"--run", "", "compile and run; the checker's flags pass through"},
    {"--module", "NAME", "the module to check; this and the next four override the property file"},
    {"--init", "TERM", "the initial state"},
    {"--tick", "STRATEGY", "det, def T, max or max def T; for automata, dense or def 1"},
    {"--time-bound", "T", "check up to this time"},
    {"--paths", "WHICH", "one of: all, divergent"},
    {"--mutants", "", "for each violated pattern, say what does hold"},
    {"--gen-tests", "", "for each pattern that holds, write tests that tell it from its mutants, as JSON"},
    {"--environment", "LIST", "the processes that those tests play, such as Train,Car"},
    {"--no-reduce", "", "no reduction that changes the number of states"},
    {"--mpi", "", "build a checker that mpirun can spread over several machines"},
    {"--cpu", "NAME", "the processor to generate code for; generic runs anywhere; default: this one"},
    {"--emit", "FORM", "print that form and stop;"},
    {"--after", "PASS", "with --emit=ir, print the IR after that pass;"},
    {"--help", "", "print this and stop"},
    {"--version", "", "print the version and stop"},
});

}  // namespace rtmcc::driver
