#pragma once

#include <hwy/targets.h>

#include "tests/support/catch.hpp"

/// Runs the check once in each instruction set that is both compiled and present.
template <class Check>
void for_each_target(const Check& check) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    CAPTURE(hwy::TargetName(target));
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}
