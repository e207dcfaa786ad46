"""Writes small cases for the tests."""

import numpy as np


def write(folder, **sections):
    """Each keyword is a section, with spaces for underscores. A dict is a subsection."""
    def lines(entries):
        for key, value in entries.items():
            if isinstance(value, dict):
                yield from [f"subsection {key}", *lines(value), "end"]
            else:
                yield f"set {key} = {value}"

    path = folder / "case.prm"
    named = {name.replace("_", " "): keys for name, keys in sections.items()}
    path.write_text("\n".join(lines(named)) + "\n")
    return path


def listed(values, separator=","):
    return separator.join(map(str, values))


def state(density, pressure, *velocity):
    return {"Density": density, "Pressure": pressure,
            **({"Velocity": listed(velocity, ";")} if velocity else {})}


def wall(*names):
    return {"Type": "wall", "Boundaries": listed(names or ["all"])}


def until(time):
    return {"Final time": time}


STEADY = {"Mode": "steady"}


def probes(**points):
    return {"Probes": {name: {"Point": point} for name, point in points.items()}}


def gain(run, name):
    totals = run.summary["totals"]
    return totals["final"][name] - totals["initial"][name]


def mach_numbers(run, gamma=1.4, stiffening=0):
    flow = run.table()
    squares = sum(flow[name]**2 for name in flow.dtype.names if name.startswith("velocity"))
    return np.sqrt(squares * flow["density"] / (gamma * (flow["pressure"] + stiffening)))


def log_uniform(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))
