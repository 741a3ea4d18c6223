"""The page of `--report`. It has no script and loads nothing."""

import html
import os
from collections.abc import Sequence
from pathlib import Path

from .outcome import Failure, Json, printable
from .plots import Curve, Plot, Timeline

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1d2430; background: #fff; max-width: 62rem;
  margin: 1.5rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; margin-bottom: .5rem; } h2 { font-size: 1.15rem; margin-top: 2rem; }
.verdict { border-left: .4rem solid; padding: .3rem 1rem; }
.passed { border-color: #1a7f46; background: #edf8f1; }
.failed { border-color: #c0302b; background: #fdf0ef; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .9rem .25rem 0; border-bottom: 1px solid #d9dde3; text-align: left; }
.paths { display: flex; flex-wrap: wrap; gap: 1rem; } .paths svg { flex: 1 1 22rem; max-width: 30rem; }
svg { width: 100%; font-size: 12px; } svg text { fill: #46505f; }
.grid { stroke: #e4e7ec; } .stage { stroke: #8892a0; stroke-dasharray: 3 3; }
polyline { fill: none; stroke-linejoin: round; }
.commanded { stroke: #a9c7f2; stroke-width: 6; color: #5b8fd9; }
.travelled { stroke: #b3400b; stroke-width: 1.3; color: #b3400b; }
.error { stroke: #1f5fbf; stroke-width: 1.2; } .on { fill: #1f5fbf; } .fault { fill: #c0302b; }
"""
FAULT_ENDINGS = (".fault", ".at_stop", "lim-sw-in", "fault-in", "f-errored", "estop.activate")


def require_place_for_report(path: Path) -> None:
    """Refuses before the run, which may be long. Only an earlier page may be replaced."""
    trouble = ""
    if path.is_dir():
        trouble = "it is a folder"
    elif not os.access(path if path.exists() else path.parent, os.W_OK):
        trouble = "it or its folder is not writable"
    elif path.is_file() and path.stat().st_size and path.suffix.lower() not in (".html", ".htm"):
        trouble = "that would replace a file that is not a page"
    if trouble:
        raise Failure("files", f"cannot write the report '{path}': {trouble}")


def _text(value: object) -> str:
    return html.escape(printable(str(value)))


def _table(headings: list[str], rows: Sequence[Sequence[object]]) -> str:
    head = "".join(f"<th>{_text(cell)}</th>" for cell in headings)
    body = "".join("<tr>" + "".join(f"<td>{_text(c)}</td>" for c in row) + "</tr>" for row in rows)
    return f"<table><tr>{head}</tr>{body}</table>"


def _label(joint: Json) -> str:
    return f"Joint {joint['number']}" + (f" ({joint['axis']})" if joint["axis"] != "-" else "")


def report_page(name: str, result: Json, history: Json | None) -> str:
    parts = [f"<h1>{_text(name)}</h1>", _verdict(result)]
    if history:
        parts += ["<h2>Joints at the end</h2>", _joint_table(result["joints"])]
        parts += ["<h2>Path</h2>", _paths(result["joints"], history)]
        parts += ["<h2>Following error</h2>", _errors(result, history)]
        parts += ["<h2>Switches and faults</h2>", _timeline(result, history)]
    for key, heading in (("left_out", "Left out"), ("rewritten", "Rewritten"), ("notes", "Notes")):
        if result[key]:
            items = "".join(f"<li>{_text(entry)}</li>" for entry in result[key])
            parts.append(f"<h2>{heading}</h2><ul>{items}</ul>")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; '
        "style-src 'unsafe-inline'\">"
        f"<title>{_text(name)}: Fieldloom check</title><style>{STYLE}</style></head><body>\n"
        + "\n".join(parts)
        + "\n<p>This is a simulation. It says nothing of your wiring or of a real card.</p>"
        "</body></html>\n"
    )


def _verdict(result: Json) -> str:
    seconds = f"after {result['simulated_s']:.3f} simulated seconds"
    if result["ok"]:
        return f'<div class="verdict passed"><p><b>Passed</b> {seconds}.</p></div>'
    error = result["error"]
    return (
        f'<div class="verdict failed"><p><b>Failed</b> in the stage “{_text(result["stage"])}”, '
        f"{seconds}.</p><p>{_text(error[:1].upper() + error[1:])}</p>"
        f"<p>{_text(result['remedy'])}</p></div>"
    )


def _joint_table(joints: list[Json]) -> str:
    rows = [
        [
            _label(joint),
            f"{joint['commanded']:z.4f}",
            "not known" if joint["measured"] is None else f"{joint['measured']:z.4f}",
            f"{joint['worst_error']:.4f}",
            joint["units"],
        ]
        for joint in joints
    ]
    return _table(
        ["", "Commanded", "Measured on the slide", "Worst following error", "Units"], rows
    )


def _paths(joints: list[Json], history: Json) -> str:
    """A row of the history is the time, and then three columns for each joint."""
    last = history["rows"][-1]
    measured = [joint for joint in joints if last[2 + 3 * joint["number"]] is not None]
    if not measured:
        return "<p>The machine was not homed, or has no slides, so there is no path to show.</p>"
    axes = list({_axis(joint): joint for joint in reversed(measured)}.values())[::-1]
    rows = [row for row in history["rows"] if row[2 + 3 * axes[0]["number"]] is not None]
    pairs: list[tuple[Json | None, Json]] = [(axes[0], other) for other in axes[1:]]
    if [_axis(joint) for joint in axes] == ["X", "Z"]:
        pairs = [(axes[1], axes[0])]  # as a lathe is seen
    plots = []
    for across, up in pairs or [(None, axes[0])]:
        curves = []
        for column, style in ((1, "commanded"), (2, "travelled")):
            x = column + 3 * across["number"] if across else 0
            curves.append(Curve([(row[x], row[column + 3 * up["number"]]) for row in rows], style))
        x_label = f"{_axis(across)}, {across['units']}" if across else "Simulated seconds"
        plot = Plot(460, 360, x_label, f"{_axis(up)}, {up['units']}")
        plots.append(plot.svg(curves, square=across is not None and across["units"] == up["units"]))
    return (
        '<p>From homing on: <b class="commanded">commanded</b>, and <b class="travelled">travelled'
        f'</b> by the slides.</p><div class="paths">{"".join(plots)}</div>'
    )


def _axis(joint: Json) -> str:
    return str(joint["axis"]) if joint["axis"] != "-" else _label(joint)


def _errors(result: Json, history: Json) -> str:
    plots = []
    for joint in result["joints"]:
        points = [(row[0], row[3 + 3 * joint["number"]]) for row in history["rows"]]
        plot = Plot(960, 170, "Simulated seconds", f"{_label(joint)}, {joint['units']}")
        plots.append(plot.svg([Curve(points, "error")], marks=history["stages"]))
    return "".join(plots)


def _timeline(result: Json, history: Json) -> str:
    end = max(result["simulated_s"], history["rows"][-1][0])
    spans: dict[str, list[list[float]]] = {}
    for time, name, on in history["events"]:
        own = spans.setdefault(name, [])
        if on:
            own.append([time, end])
        elif own:
            own[-1][1] = time
    timeline = Timeline(history["stages"][0][0], end, history["stages"])
    for name, own in spans.items():
        timeline.add(name, own, "fault" if name.endswith(FAULT_ENDINGS) else "on")
    rows = [(f"{time:.3f}", name, "on" if on else "off") for time, name, on in history["events"]]
    return (
        f"<p>A bar shows where a pin of LinuxCNC's, or a signal of the machine's, was on.</p>"
        f"{timeline.svg()}<details><summary>Each change</summary>"
        f"{_table(['Seconds', 'Signal', 'Level'], rows)}</details>"
    )
