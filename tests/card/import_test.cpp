// listing.txt is made up. tests/interop imports what mesaflash itself prints.
#include "card/import.hpp"

#include <regex>

#include "card/card.hpp"
#include "support/process.hpp"
#include "support/rig.hpp"

namespace fieldloom::test {
namespace {

constexpr const char* kListingFile = FIELDLOOM_SOURCE "/tests/card/listing.txt";

std::string listing_with(const char* pattern, const char* replacement) {
  return std::regex_replace(contents_of(kListingFile), std::regex(pattern), replacement);
}

std::string imported_text(const std::string& listing) {
  return sim::import_card(sim::parse_listing(listing, "l.pin")).text;
}

std::vector<std::string> pin_table(const sim::Card& card) {
  std::vector<std::string> names;
  names.reserve(card.pins.size());
  for (const auto& pin : card.pins) names.push_back(pin ? card.name_of(*pin) : "");
  return names;
}

TEST(CardImport, KeepsWhatWeHaveAndNamesWhatWeLack) {
  const Outcome outcome = run_cli({"card", "import", kListingFile});
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  const sim::Card card = sim::parse_card(outcome.out, "imported");
  EXPECT_EQ(card.name, "7I92");
  EXPECT_THAT(pin_table(card),
              ElementsAre("sserial.0.rx0", "sserial.0.tx0", "sserial.0.tx_enable2",
                          "muxed_encoder.6.select", "muxed_encoder.1.index", "", "", "", ""));
  EXPECT_EQ(card.find("sserial")->base, 0x5B00U);
  EXPECT_EQ(card.find("sserial")->settings.at("channels"), 3);
  EXPECT_EQ(card.find("muxed_encoder")->instances, 4);
  for (const char* note : {"Fieldloom lacks the module BISS, of which the card has 3",
                           "the card has 2 of SSerial, and ours has 1",
                           "the card's MuxedQCount is version 3, and ours is version 4",
                           "pin 7 is GPIO, and on the card it is SSerial 1 RXData1",
                           "pin 8 is GPIO, and on the card it is MuxedQCount Global Quad-ProbeM"}) {
    EXPECT_THAT(outcome.err, HasSubstr(note));
    EXPECT_THAT(outcome.out, HasSubstr(note));
  }
}

TEST(CardImport, ChannelsCountFromZeroIfAnyIsZero) {
  const auto pins =
      pin_table(sim::parse_card(imported_text(listing_with("TXData1", "TXData0")), "c"));
  EXPECT_THAT(std::vector(pins.begin(), pins.begin() + 3),
              ElementsAre("sserial.0.rx1", "sserial.0.tx0", "sserial.0.tx_enable3"));
}

TEST(CardImport, ReadsAListingAsPeopleSaveIt) {
  const std::string expected = imported_text(contents_of(kListingFile));
  std::string wide = "\xFF\xFE";
  for (const char each : listing_with("\n", "\r\n")) wide.append({each, '\0'});
  for (const std::string& saved : {wide, listing_with("\n", "\r"), listing_with(" +", "\t"),
                                   listing_with(" ", "\xC2\xA0"), listing_with("\n *", "\n\n")}) {
    EXPECT_EQ(imported_text(saved), expected);
  }
}

TEST(CardImport, TakesTheNameThatLinuxcncGoesBy) {
  sim::Listing listing{"MESA7I76", 3, 17, {{"WatchDog"}}, {}};
  EXPECT_THAT(sim::import_card(listing).text, HasSubstr("name = \"7I76E-16\""));
  listing.board_name = "MESA7I96";
  EXPECT_THAT(sim::import_card(listing).text, HasSubstr("name = \"7I96\""));
  listing.modules.push_back({"OutM"});
  EXPECT_THAT(sim::import_card(listing).text, HasSubstr("name = \"7I96S\""));
}

TEST(CardImport, RefusesWhatIsNoWholeListing) {
  const std::string whole = contents_of(kListingFile);
  const std::vector<std::pair<std::string, const char*>> cases{
      {"", "l.pin: this is no listing"},
      {"<?xml version=\"1.0\"?>\n<hostmot2>", "with no --xml"},
      {whole.substr(0, whole.find("17   ")), "l.pin: the listing has no row for I/O 7"},
      {whole.substr(0, whole.find("(In)")), "l.pin:48: the row is cut short"},
      {whole.substr(whole.find("Modules in")), "has no line 'BoardName'"},
      {whole + whole, "l.pin:63: a second listing begins"},
      {listing_with("3600", "36G0"), "l.pin:26: expected 0 to FFFF in hexadecimal, not '36G0'"},
      {listing_with("3600", "5A00"), "overlaps 'muxed_encoder'"}};
  for (const auto& [text, message] : cases)
    EXPECT_THAT(error_of([&, &listing = text] { imported_text(listing); }), HasSubstr(message));
}

}  // namespace
}  // namespace fieldloom::test
