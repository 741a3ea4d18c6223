// A machine file, read and checked. docs/machine-files.md describes the format.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "devices/device_spec.hpp"
#include "fieldloom/sim/line_fault.hpp"
#include "machine/placed.hpp"
#include "mechanics/specs.hpp"
#include "models/external_remote.hpp"
#include "models/motor.hpp"
#include "models/remote_spec.hpp"
#include "motionnet/node_spec.hpp"

namespace fieldloom::sim {

struct Machine {
  struct Card {
    Placed<std::string> name;
    Placed<int> port;
    double field_volts = 24;
    Time encoder_delay{};
    RemoteSettings field_io;
    RemoteSettings analog;
  };
  struct Remote {
    enum class Type { generic, amplifier, isolated_io };

    Type type = Type::generic;
    Placed<std::string> name;
    Placed<int> channel;
    RemoteSpec spec;
  };
  struct External {
    Placed<int> channel;
    Placed<ExternalSpec> spec;
  };
  struct Uart {
    Placed<int> number;
    bool echo = false;
    std::vector<Placed<DeviceSpec>> devices;
  };
  struct Axis {
    std::string place;
    Placed<std::string> command;
    Placed<std::string> enable;
    Placed<std::string> encoder;
    MotorSpec spec;
  };
  struct Wire {
    Placed<std::string> from;
    Placed<std::string> to;
    double gain = 1;
  };
  struct Change {
    Time at{};
    std::optional<Time> duration;
    Placed<std::string> signal;
    Placed<double> value;
  };
  struct Fault {
    Time at{};
    Placed<LineFault> fault;
  };

  Placed<std::string> gateware;
  std::vector<Card> cards;
  std::vector<Remote> remotes;
  std::vector<External> externals;
  std::vector<Placed<NodeSpec>> nodes;
  std::vector<Uart> uarts;
  std::vector<Axis> motors;
  MechanicsSpec mechanics;
  std::vector<Wire> wires;
  std::vector<Change> changes;
  std::vector<Fault> faults;
};

/// These throw Error, naming the file, the line and the key.
Machine parse_machine(std::string_view text, const std::string& file_name);
Machine load_machine(std::string_view name_or_path);

/// The build takes these from examples/machines.
std::string_view built_in_7i77();
std::string_view built_in_motionnet64();
std::string_view built_in_all();

}  // namespace fieldloom::sim
