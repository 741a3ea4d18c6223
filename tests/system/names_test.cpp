// Whatever a remote calls its fields, every command reaches them; and a wrong name gets help.
#include "support/process.hpp"
#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

class OddNames : public testing::Test {
 protected:
  Outcome run(std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), {"--channels", "0", "--link", "sim:" + machine_});
    Outcome outcome = run_cli(arguments);
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    return outcome;
  }

  TemporaryFolder folder_;
  std::string machine_ = folder_.write("m.toml", R"(version = 2
    [[remote]]
    channel = 0
    field = [{name = 'pos.9', bits = 8, direction = 'both'},
             {name = 'pos', bits = 8, direction = 'both'},
             {name = 'a,b', bits = 8, direction = 'both'},
             {name = 'o=1', bits = 8, direction = 'both'}]
    parameter = [{name = 'k.p=x', bits = 8, value = 3}])");
};

TEST_F(OddNames, AreSetAndReadBack) {
  EXPECT_EQ(run({"set", "0.pos.9=7", "0.pos.2=on", "0.a,b=6", "0.o=1=5", "--hold", "0.02", "--get",
                 "0.pos.9,0.a,b,0.o=1,0.pos,0.pos.9.0"})
                .out,
            "0.pos.9 = 0x07\n0.a,b = 0x06\n0.o=1 = 0x05\n0.pos = 0x04\n0.pos.9.0 = 1\n");
}

TEST_F(OddNames, AreListedRecordedAndTakenAsParameters) {
  EXPECT_THAT(run({"get"}).out, HasSubstr("0.pos.9 = 0x00\n0.pos = 0x00\n0.a,b = 0x00\n"));
  EXPECT_THAT(run({"record", "--seconds", "0.002", "0.a,b", "0.o=1"}).out,
              testing::StartsWith("time_s,\"0.a,b\",0.o=1,"));
  EXPECT_EQ(run({"param", "get", "k.p=x"}).out, "k.p=x = 3\n");
}

TEST(WrongNames, SayWhatWouldBeRight) {
  for (const auto& [arguments, message] :
       std::vector<std::pair<std::vector<std::string>, const char*>>{
           {{"docter"}, "there is no command 'docter'; the nearest is 'doctor'"},
           {{"motionnet", "scna"}, "the nearest is 'scan'"},
           {{"get", "--channels", "0", "0.fieldvoltage"}, "give --mode 0=NUMBER"},
           {{"get", "--channels", "0", "0.output"}, "'output' is an output"}}) {
    const Outcome outcome = run_cli(arguments);
    EXPECT_NE(outcome.code, 0);
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace fieldloom::test
