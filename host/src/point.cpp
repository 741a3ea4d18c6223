#include "fieldloom/point.hpp"

#include <cmath>

#include "bytes.hpp"
#include "fail.hpp"

namespace fieldloom {

Point::Point(PointInfo info, Reader reader, Writer writer)
    : info_(std::move(info)), reader_(std::move(reader)), writer_(std::move(writer)) {
  info_.direction = writer_ ? PointInfo::Direction::output : PointInfo::Direction::input;
  if (info_.type == PointInfo::Type::number) return;
  if (info_.type == PointInfo::Type::boolean) info_.bits = 1;
  info_.min = 0;
  info_.max = static_cast<double>(detail::low_bits(info_.bits));
}

Point Point::input(PointInfo info, Reader reader) {
  return {std::move(info), std::move(reader), {}};
}

Point Point::output(PointInfo info, Writer writer) {
  return {std::move(info), {}, std::move(writer)};
}

std::optional<Point::Value> Point::value() const noexcept {
  return reader_ ? reader_() : std::nullopt;
}

double Point::get() const noexcept {
  const Value known = value().value_or(NAN);
  if (const auto* count = std::get_if<std::int64_t>(&known)) return static_cast<double>(*count);
  if (const auto* pattern = std::get_if<std::uint64_t>(&known))
    return static_cast<double>(*pattern);
  const double* measure = std::get_if<double>(&known);
  return measure != nullptr ? *measure : NAN;
}

void Point::set(double value) const {
  if (!writer_) detail::fail("'{}' is an input", info_.name);
  // A remote gives its limits as 32-bit floats, and 0.1 is within a limit of 0.1f.
  const auto rounded = static_cast<float>(value);
  if (!std::isfinite(value) || rounded < static_cast<float>(info_.min) ||
      rounded > static_cast<float>(info_.max)) {
    detail::fail("'{}' takes {:g} to {:g}{}{}, not {}", info_.name, info_.min, info_.max,
                 info_.unit.empty() ? "" : " ", info_.unit, value);
  }
  if (info_.type == PointInfo::Type::number) {
    return writer_(std::min(std::max(value, info_.min), info_.max));
  }
  constexpr double kExactUpTo = 0x1p53;
  if (value != std::floor(value) || value > kExactUpTo) {
    detail::fail("'{}' takes a whole number that a double holds exactly, not {}", info_.name,
                 value);
  }
  set_bits(static_cast<std::uint64_t>(value));
}

void Point::set_bits(std::uint64_t pattern) const {
  if (!writer_ || info_.type == PointInfo::Type::number) return set(static_cast<double>(pattern));
  if (pattern > detail::low_bits(info_.bits)) {
    detail::fail("0x{:X} does not fit in the {} bits of '{}'", pattern, info_.bits, info_.name);
  }
  writer_(info_.type == PointInfo::Type::bits ? Value(pattern)
                                              : Value(static_cast<double>(pattern)));
}

}  // namespace fieldloom
