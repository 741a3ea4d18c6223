// What a Board promises to a user's driver. This one stands in for the LEDs' own.
#include "fieldloom/board.hpp"
#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

constexpr std::uint8_t kLedTag = 0x80;

class NotingDriver final : public Driver {
 public:
  using Driver::Driver;

  void make_safe(Situation situation) override {
    constexpr std::array kNames{"opening ", "armed ", "known ", "in_doubt "};
    calls += kNames.at(static_cast<std::size_t>(situation));
  }
  void arm(Datagram& datagram) override { datagram.write(address(0), 0xC000'0000); }
  void add_reads(Datagram& datagram, const Cycle& /*cycle*/) noexcept override {
    calls += "reads ";
    place_ = datagram.read(address(0));
  }
  void add_writes(Datagram& /*datagram*/, const Cycle& /*cycle*/) noexcept override {
    calls += "writes ";
  }
  Status take_reply(const Datagram& datagram, const Cycle& /*cycle*/) noexcept override {
    calls += "reply ";
    word = datagram.word(place_);
    return problem;
  }
  void lose_reply() noexcept override { calls += "lost "; }

  std::string calls;
  std::uint32_t word = 0;
  Status problem;

 private:
  Datagram::Place place_;
};

class OwnDriver : public testing::Test {
 protected:
  std::string calls_of_a_cycle() {
    driver_.calls.clear();
    machine_.run_for(200us);
    status_ = board_.exchange();
    return std::exchange(driver_.calls, "");
  }

  sim::Simulation machine_ = sim::Simulation::from_text(kCardOnly);
  Board board_{machine_.link(), {}, {DriverKind::of<NotingDriver>(kLedTag)}};
  NotingDriver& driver_ = board_.driver<NotingDriver>();
  Status status_;
};

TEST_F(OwnDriver, WritesOnlyWhileArmedAndIsMadeSafeAtEveryChange) {
  EXPECT_EQ(driver_.calls, "opening ");
  EXPECT_EQ(calls_of_a_cycle(), "reads reply ");
  board_.arm(1ms);
  EXPECT_EQ(driver_.calls, "known ");
  EXPECT_EQ(calls_of_a_cycle(), "reads writes reply ");
  EXPECT_EQ(driver_.word, 0xC000'0000);
  EXPECT_EQ(machine_.get("board.leds"), 3);
  board_.disarm();
  EXPECT_EQ(driver_.calls, "armed known ");

  board_.arm(1ms);
  machine_.set("link.lose_replies", 1);
  EXPECT_EQ(calls_of_a_cycle(), "reads writes lost ");
  machine_.run_for(2ms);
  EXPECT_EQ(calls_of_a_cycle(), "reads writes lost ");
  EXPECT_EQ(calls_of_a_cycle(), "lost ");
  board_.arm(1ms);
  EXPECT_EQ(driver_.calls, "in_doubt ");
}

TEST_F(OwnDriver, WritesNothingWhileAnotherProgramHasTheBoard) {
  Board other(machine_.link());
  other.arm(5ms);
  EXPECT_EQ(calls_of_a_cycle(), "reads lost ");
  EXPECT_EQ(calls_of_a_cycle(), "lost ");
  EXPECT_EQ(status_.code, Status::Code::in_use);
}

TEST_F(OwnDriver, ItsFaultRanksBelowARemotesAndAboveAnEncoders) {
  driver_.problem = {Status::Code::module_fault, 2, 0x1F};
  for (const char* line : {"card0.enc0.a", "card0.enc0.b"}) machine_.set(line, 1);
  calls_of_a_cycle();
  ASSERT_EQ(board_.encoder(0).status().code, Status::Code::quadrature_error);
  EXPECT_EQ(status_.message(), "a module's instance 2 reports the fault 0x1F");

  machine_.set("channel0.damage_replies", 2);
  calls_of_a_cycle();
  calls_of_a_cycle();
  EXPECT_EQ(status_.code, Status::Code::serial_error);
}

TEST_F(OwnDriver, ATagThatTheBoardLacksOrMustDriveItselfIsRefused) {
  const auto open_with = [&](std::uint8_t tag) {
    return error_of([&] { Board(machine_.link(), {}, {DriverKind::of<NotingDriver>(tag)}); });
  };
  EXPECT_EQ(open_with(0xF0), "this board's gateware has no module with the tag 0xF0");
  EXPECT_EQ(open_with(0x02), "the tag 0x02 has a driver already");
  EXPECT_THROW(static_cast<void>(Board(machine_.link()).driver<NotingDriver>()), Error);
}

}  // namespace
}  // namespace fieldloom::test
