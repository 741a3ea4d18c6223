#include "fieldloom/field.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "sserial/slot.hpp"

namespace fieldloom {
namespace detail {
namespace {

using Type = Field::Type;

bool is_unsigned(Type type) {
  return type == Type::unsigned_number || type == Type::nonvolatile_unsigned;
}

bool bit_of(const Slot& slot, int index) {
  const auto at = static_cast<unsigned>(slot.offset + index);
  return ((*slot.image)[at / 32] >> at % 32 & 1U) != 0;
}

void put_bit(const Slot& slot, int index, bool on) {
  const auto at = static_cast<unsigned>(slot.offset + index);
  std::uint32_t& word = (*slot.image)[at / 32];
  word = (word & ~(1U << at % 32)) | (on ? 1U << at % 32 : 0);
}

/// engineering value = number x step + zero. A field with no range is not scaled.
struct Scale {
  double step = 1;
  double zero = 0;
};

Scale scale_of(const Field& field) {
  if (is_unsigned(field.type) && field.max != field.min) {
    return {(field.max - field.min) / static_cast<double>(low_bits(field.bits)), field.min};
  }
  if (is_signed(field.type) && field.max != 0 && field.bits > 1) {
    return {field.max / static_cast<double>(low_bits(field.bits - 1)), 0};
  }
  return {};
}

}  // namespace

bool is_signed(Type type) noexcept {
  return type == Type::signed_number || type == Type::nonvolatile_signed;
}

bool is_floating(Type type) noexcept {
  return type == Type::floating || type == Type::nonvolatile_floating;
}

double number_of(const Field& field, std::uint64_t raw) noexcept {
  if (is_floating(field.type)) {
    return field.bits == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(raw))
                            : std::bit_cast<double>(raw);
  }
  return is_signed(field.type) ? static_cast<double>(sign_extend(raw, field.bits))
                               : static_cast<double>(raw);
}

std::uint64_t bits_of(const Field& field, double value) noexcept {
  if (is_floating(field.type)) {
    if (field.bits != 32) return std::bit_cast<std::uint64_t>(value);
    constexpr double kLargest = std::numeric_limits<float>::max();
    return std::bit_cast<std::uint32_t>(static_cast<float>(std::clamp(value, -kLargest, kLargest)));
  }
  // The ends are compared as powers of two, which a double holds exactly at any width.
  const int bits = std::min(field.bits, 64);
  value = std::round(value);
  if (!is_signed(field.type)) {
    return value >= std::ldexp(1, bits) ? low_bits(bits)
                                        : static_cast<std::uint64_t>(std::max(value, 0.0));
  }
  const double half = std::ldexp(1, bits - 1);
  if (value >= half) return low_bits(bits) >> 1;
  return static_cast<std::uint64_t>(static_cast<std::int64_t>(std::max(value, -half))) &
         low_bits(bits);
}

std::uint64_t Slot::raw() const noexcept {
  std::uint64_t value = 0;
  for (int i = 0; i < std::min(field->bits, 64); ++i) {
    if (bit_of(*this, i)) value |= std::uint64_t{1} << i;
  }
  return value;
}

void Slot::follow_encoder(bool carry_on) noexcept {
  if (field->type != Type::encoder) return;
  const std::uint64_t now = raw();
  const auto moved = static_cast<std::uint64_t>(sign_extend(now - last_raw, field->bits));
  if (carry_on) count = static_cast<std::int64_t>(static_cast<std::uint64_t>(count) + moved);
  last_raw = now;
}

}  // namespace detail

bool Field::nonvolatile() const noexcept {
  return type == Type::nonvolatile_unsigned || type == Type::nonvolatile_signed ||
         type == Type::nonvolatile_floating;
}

double Input::get() const noexcept {
  if (field().type == Field::Type::encoder) return static_cast<double>(slot_->count);
  if (field().type == Field::Type::boolean) {
    for (int i = 0; i < field().bits; ++i) {
      if (bit(i)) return 1;
    }
    return 0;
  }
  const auto scale = detail::scale_of(field());
  return detail::number_of(field(), raw()) * scale.step + scale.zero;
}

std::uint64_t Input::raw() const noexcept { return slot_->raw(); }

bool Input::bit(int index) const noexcept {
  return index >= 0 && index < field().bits && detail::bit_of(*slot_, index);
}

const Field& Input::field() const noexcept { return *slot_->field; }

void Output::set(double value) noexcept {
  const Field& described = field();
  if (std::isnan(value)) {
    slot_->got_nan = true;
    set_raw(0);
  } else if (described.type == Field::Type::boolean) {
    set_raw(value != 0 ? ~std::uint64_t{0} : 0);
  } else {
    const bool numeric = detail::is_unsigned(described.type) || detail::is_signed(described.type) ||
                         detail::is_floating(described.type);
    if (numeric && described.max != described.min) {
      const auto [low, high] = std::minmax(described.min, described.max);
      value = std::clamp(value, low, high);
    }
    const auto scale = detail::scale_of(described);
    set_raw(detail::bits_of(described, (value - scale.zero) / scale.step));
  }
}

void Output::set_raw(std::uint64_t raw) noexcept {
  for (int i = 0; i < field().bits; ++i) detail::put_bit(*slot_, i, i < 64 && (raw >> i & 1U) != 0);
}

void Output::set_bit(int index, bool on) noexcept {
  if (index >= 0 && index < field().bits) detail::put_bit(*slot_, index, on);
}

const Field& Output::field() const noexcept { return *slot_->field; }

}  // namespace fieldloom
