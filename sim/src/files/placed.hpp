#pragma once

#include <string>

#include "fail.hpp"

namespace fieldloom::sim {

/// A value that only the assembled machine can judge, with "FILE:LINE: KEY" for the message.
template <typename T>
struct Placed {
  T value{};
  std::string place;
};

using Name = Placed<std::string>;

/// Runs `step`, and puts `place` in front of its error.
template <typename Step>
decltype(auto) at(const std::string& place, Step step) {
  try {
    return step();
  } catch (const Error& error) {
    detail::fail("{}: {}", place, error.what());
  }
}

}  // namespace fieldloom::sim
