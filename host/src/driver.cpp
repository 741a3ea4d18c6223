#include "fieldloom/driver.hpp"

#include "fail.hpp"
#include "modules.hpp"

namespace fieldloom {

std::optional<Point> Driver::find_point(std::string_view name, PointInfo::Direction direction) {
  const std::vector<Point> all = points();
  const auto name_if = [&](bool same_direction) {
    return [=](const Point& point) -> std::optional<std::string_view> {
      if ((point.info().direction == direction) != same_direction) return std::nullopt;
      return point.info().name;
    };
  };
  if (const auto place = detail::find_name(all, name, name_if(true))) return all[*place];
  if (!detail::find_name(all, name, name_if(false))) return std::nullopt;
  detail::fail("'{}' is an {}", name,
               direction == PointInfo::Direction::input ? "output" : "input");
}

std::uint32_t Driver::address(int reg, int instance) const noexcept {
  return detail::address_of(module_, reg) +
         static_cast<std::uint32_t>(instance) * module_.instance_stride;
}

void Driver::send(Datagram& datagram) { parts_.registers.send(datagram); }
void Driver::sleep(std::chrono::nanoseconds time) { parts_.registers.sleep(time); }
std::chrono::nanoseconds Driver::now() const noexcept { return parts_.link->now(); }

}  // namespace fieldloom
