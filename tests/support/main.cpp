#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>

#include "common/deep_stack.h"

int main(int count, char** arguments) {
  int code = 1;
  // The reference evaluator recurses deeply.
  rtmcc::DeepThread([&] { code = Catch::Session().run(count, arguments); }).join();
  return code;
}
