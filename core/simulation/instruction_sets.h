#pragma once

#include <functional>
#include <string>

namespace spinsketch {

/// Highway's name for the vector instructions in use, such as "AVX2" or "AVX3" (AVX-512).
std::string currentInstructionSet();

/// For tests and benchmarks: calls `work` once on each instruction set that this machine has, best first.
/// No simulation may be running elsewhere meanwhile.
void forEachInstructionSet(const std::function<void()>& work);

} // namespace spinsketch
