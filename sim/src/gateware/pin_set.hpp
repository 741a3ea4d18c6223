#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace fieldloom::sim {

/// A bit for each of the first 64 * `Words` pins.
template <std::size_t Words>
struct PinWords {
  static_assert(Words == 1 || Words == 3);
  static constexpr std::size_t kWords = Words;

  std::array<std::uint64_t, kWords> words{};

  static PinWords of(std::initializer_list<int> pins) {
    PinWords set;
    for (const int pin : pins) set.put(pin, true);
    return set;
  }
  /// The pins from 0 to `count` - 1.
  static PinWords first(int count) {
    PinWords set;
    for (int pin = 0; pin < count; ++pin) set.put(pin, true);
    return set;
  }
  /// The set whose word i is `word(i)`. It has no loop, which GCC would not unroll.
  template <typename Word>
  static PinWords from(Word word) {
    if constexpr (kWords == 1) {
      return {{word(0)}};
    } else {
      return {{word(0), word(1), word(2)}};
    }
  }
  /// Reads the first words of a longer set, or of a model's port.
  static PinWords at(const std::uint64_t* source) {
    return from([source](std::size_t i) { return source[i]; });
  }
  /// Writes them, and leaves any others as they are.
  void copy_to(std::uint64_t* target) const {
    from([&](std::size_t i) { return target[i] = words[i]; });
  }

  [[nodiscard]] bool has(int pin) const { return (words[word_of(pin)] >> (pin & 63) & 1U) != 0; }
  void put(int pin, bool member) {
    const std::uint64_t bit = std::uint64_t{1} << (pin & 63);
    std::uint64_t& word = words[word_of(pin)];
    word = member ? word | bit : word & ~bit;
  }
  [[nodiscard]] bool any() const { return (words.front() | words[kWords / 2] | words.back()) != 0; }

  friend PinWords operator~(const PinWords& a) {
    return from([&](std::size_t i) { return ~a.words[i]; });
  }
  friend PinWords operator&(const PinWords& a, const PinWords& b) {
    return from([&](std::size_t i) { return a.words[i] & b.words[i]; });
  }
  friend PinWords operator|(const PinWords& a, const PinWords& b) {
    return from([&](std::size_t i) { return a.words[i] | b.words[i]; });
  }
  friend PinWords operator^(const PinWords& a, const PinWords& b) {
    return from([&](std::size_t i) { return a.words[i] ^ b.words[i]; });
  }

 private:
  static std::size_t word_of(int pin) {
    return kWords == 1 ? 0 : static_cast<std::size_t>(pin) / 64;
  }
};

/// Every pin of the gateware: the 144 of the I/O ports, and above them those of Wires.
using PinSet = PinWords<3>;

/// The first words of `pins`.
template <typename Pins>
Pins narrowed(const PinSet& pins) {
  return Pins::at(pins.words.data());
}

}  // namespace fieldloom::sim
