// The driver of pulser.sv. It gives the points pulser.N.frequency and pulser.N.count.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "fieldloom/driver.hpp"

class PulserDriver final : public fieldloom::Driver {
 public:
  static constexpr std::uint8_t kTag = 0xF0;

  explicit PulserDriver(const fieldloom::DriverSite& site)
      : Driver(site),
        half_periods_(static_cast<std::size_t>(module().instances)),
        counts_(half_periods_.size()) {}

  void make_safe(Situation /*situation*/) override {
    half_periods_.assign(half_periods_.size(), 0);
    fieldloom::Datagram datagram;
    datagram.write(address(kHalfPeriod), half_periods_);
    send(datagram);
  }

  void add_reads(fieldloom::Datagram& datagram, const Cycle& /*cycle*/) noexcept override {
    counts_place_ = datagram.read(address(kCount), counts_.size());
  }

  void add_writes(fieldloom::Datagram& datagram, const Cycle& /*cycle*/) noexcept override {
    datagram.write(address(kHalfPeriod), half_periods_);
  }

  fieldloom::Status take_reply(const fieldloom::Datagram& datagram,
                               const Cycle& /*cycle*/) noexcept override {
    for (std::size_t i = 0; i < counts_.size(); ++i) counts_[i] = datagram.word(counts_place_, i);
    return {};
  }

  std::vector<fieldloom::Point> points() override {
    using fieldloom::Point;
    std::vector<Point> all;
    for (std::size_t i = 0; i < counts_.size(); ++i) {
      const std::string name = "pulser." + std::to_string(i);
      all.push_back(Point::input({.name = name + ".count", .unit = "edges", .max = 0xFFFF'FFFF},
                                 [this, i] { return std::int64_t{counts_[i]}; }));
      all.push_back(
          Point::output({.name = name + ".frequency", .unit = "Hz", .max = module().clock_hz / 2.0},
                        [this, i](Point::Value hertz) {
                          half_periods_[i] = half_period(std::get<double>(hertz));
                        }));
    }
    return all;
  }

 private:
  enum Register { kHalfPeriod, kCount };

  /// Below 1 Hz the wave stops.
  [[nodiscard]] std::uint32_t half_period(double hertz) const {
    return hertz < 1 ? 0 : static_cast<std::uint32_t>(std::lround(module().clock_hz / hertz / 2));
  }

  std::vector<std::uint32_t> half_periods_;
  std::vector<std::uint32_t> counts_;
  fieldloom::Datagram::Place counts_place_;
};
