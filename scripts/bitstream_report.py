"""Divides a placed design's size and timing among the modules of its source.

Synthesis flattens the design, and only registers and memories keep their place in the source. So a
LUT is counted with the nearest register that it feeds, and a path with the register that it ends at.
"""

import json
import re
from collections import deque
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Cells = dict[str, dict[str, Any]]

LUTS = {"SB_LUT4": 1, "LUT4": 1, "CCU2C": 2, "TRELLIS_DPR16X4": 6}
RAMS = ("SB_RAM40_4K", "DP16KD")
REGISTERS = ("SB_DFF", "TRELLIS_FF")
# Each part's source files, and its instance.
PARTS = {
    "Motionnet": ("fl_motionnet|fl_stretch", "u_centre|u_node"),
    "smart serial": ("fl_sslbp", "u_serial"),
    "encoders": ("fl_encoder|fl_muxed", "u_encoders"),
    "UART link": ("fl_uart_(link|rx|tx)|fl_frame|fl_crc32", "u_link"),
    "device UARTs": ("fl_device_uart", "u_uart"),
    "Ethernet": (
        "fl_ethernet|fl_phy|fl_crossing|fl_r(g)?mii|fl_mdio|fl_lbp16_reply",
        "u_ethernet|u_phy|u_mdio",
    ),
    "LBP16": ("fl_lbp16", "u_engine|u_spaces"),
    "I/O ports": ("fl_ioport", "u_ioport"),
    "watchdog": ("fl_watchdog", "u_watchdog"),
}
OTHER = "the rest"


@dataclass
class Use:
    luts: int = 0
    registers: int = 0
    rams: int = 0
    longest_ns: float = 0


def part_of(name: str, cell: dict[str, Any]) -> str:
    """A cell may be named after any module that it feeds, so its source comes first."""
    source = cell["attributes"].get("src", "")
    by_source = [x for x, (files, _) in PARTS.items() if re.search(files, source)]
    by_name = [x for x, (_, path) in PARTS.items() if re.search(rf"\.({path})\.", name)]
    return (*by_source, *by_name, OTHER)[0]


def bits(cell: dict[str, Any], direction: str) -> list[int]:
    directions = cell.get("port_directions", {})
    ports = [
        x
        for name, x in cell["connections"].items()
        if directions.get(name) == direction
    ]
    return [bit for port in ports for bit in port if isinstance(bit, int)]


def find_owners(cells: Cells) -> dict[str, str]:
    drivers = {
        bit: name for name, cell in cells.items() for bit in bits(cell, "output")
    }
    owners = {
        name: part_of(name, cell)
        for name, cell in cells.items()
        if cell["type"].startswith(RAMS + REGISTERS)
    }
    queue = deque(owners)
    while queue:
        name = queue.popleft()
        for bit in bits(cells[name], "input"):
            if (driver := drivers.get(bit)) and driver not in owners:
                owners[driver] = owners[name]
                queue.append(driver)
    return owners


def summarise(netlist: Path, report: Path, top: str) -> str:
    cells: Cells = json.loads(netlist.read_text())["modules"][top]["cells"]
    placed = json.loads(report.read_text())
    owners = find_owners(cells)
    parts = {part: Use() for part in (*PARTS, OTHER)}
    for name, cell in cells.items():
        use = parts[owners.get(name, OTHER)]
        use.luts += LUTS.get(cell["type"], 0)
        use.registers += cell["type"].startswith(REGISTERS)
        use.rams += cell["type"].startswith(RAMS)
    for net in placed["detailed_net_timings"]:
        for end in net["endpoints"]:
            if end["event"] == net["event"] and end["event"].startswith("posedge"):
                name = re.sub("_(DFFLC|LC|RAM)$", "", end["cell"])
                use = parts[owners.get(name, OTHER)]
                use.longest_ns = max(use.longest_ns, end["delay"][1])

    # Arrival times leave out set-up times and clock skew, so they are scaled to nextpnr's result.
    # The core's clock has the longest paths.
    fmax = min(clock["achieved"] for clock in placed["fmax"].values())
    parts["all"] = whole = Use(
        sum(x.luts for x in parts.values()),
        sum(x.registers for x in parts.values()),
        sum(x.rams for x in parts.values()),
        max(x.longest_ns for x in parts.values()),
    )
    lines = [f"{'':<14}{'LUT4':>6}{'FFs':>6}{'RAMs':>6}{'Fmax':>6}"]
    for part, use in parts.items():
        if use.longest_ns:
            speed = fmax * whole.longest_ns / use.longest_ns
            lines.append(
                f"{part:<14}{use.luts:>6}{use.registers:>6}{use.rams:>6}{speed:>6.1f}"
            )
    for name, clock in placed["fmax"].items():
        reached, needed = clock["achieved"], clock["constraint"]
        lines.append(f"Clock {name}: {reached:.1f} MHz, for {needed:.1f}")
    for kind in ("ICESTORM_LC", "TRELLIS_COMB"):
        if count := placed["utilization"].get(kind):
            lines.append(f"Placed: {count['used']} of {count['available']} logic cells")
    return "".join(f"{line}\n" for line in lines)
