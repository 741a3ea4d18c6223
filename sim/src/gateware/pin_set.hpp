#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace fieldloom::sim {

/// A bit for each pin of the gateware: the 144 of the I/O ports, and above them those of Wires.
struct PinSet {
  static constexpr std::size_t kWords = 3;

  std::array<std::uint64_t, kWords> words{};

  static PinSet of(std::initializer_list<int> pins) {
    PinSet set;
    for (const int pin : pins) set.put(pin, true);
    return set;
  }
  /// The pins from 0 to `count` - 1.
  static PinSet first(int count) {
    PinSet set;
    for (int pin = 0; pin < count; ++pin) set.put(pin, true);
    return set;
  }

  [[nodiscard]] bool has(int pin) const { return (words[word_of(pin)] >> (pin % 64) & 1U) != 0; }
  void put(int pin, bool member) {
    const std::uint64_t bit = std::uint64_t{1} << (pin % 64);
    std::uint64_t& word = words[word_of(pin)];
    word = member ? word | bit : word & ~bit;
  }
  [[nodiscard]] bool any() const { return (words[0] | words[1] | words[2]) != 0; }

  friend PinSet operator~(const PinSet& a) { return {{~a.words[0], ~a.words[1], ~a.words[2]}}; }
  friend PinSet operator&(const PinSet& a, const PinSet& b) {
    return {{a.words[0] & b.words[0], a.words[1] & b.words[1], a.words[2] & b.words[2]}};
  }
  friend PinSet operator|(const PinSet& a, const PinSet& b) {
    return {{a.words[0] | b.words[0], a.words[1] | b.words[1], a.words[2] | b.words[2]}};
  }
  friend PinSet operator^(const PinSet& a, const PinSet& b) {
    return {{a.words[0] ^ b.words[0], a.words[1] ^ b.words[1], a.words[2] ^ b.words[2]}};
  }

 private:
  static std::size_t word_of(int pin) { return static_cast<std::size_t>(pin) / 64; }
};

}  // namespace fieldloom::sim
