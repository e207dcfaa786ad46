"""A smooth flow that is exact if it has the right sources, in any dimension and symmetry."""

POWERS = {"plane": 0, "axial": 1, "spherical": 2}


def manufactured(folder, dim, symmetry, frequency=1.5, stiffening=0):
    """Writes a case without a mesh. The flow is even in the last coordinate, as an axis needs, and
    has a gravity that varies."""
    axes = "xyz"[:dim]
    r = axes[-1]
    slopes = {**dict.fromkeys(axes, "2"), r: f"3 * {r}", "t": f"{-frequency}"}
    phase = " + ".join([f"2 * {a}" for a in axes[:-1]] + [f"1.5 * {r}^2"])
    phase += f" - {frequency} * t" if frequency else ""

    # Each field, and its derivative by the phase.
    fields = {"rho": ("1 + 0.2 * sn", "0.2 * cs"), "p": ("1 - 0.3 * cs", "0.3 * sn"),
              **{f"u{a}": ("0.5 + 0.1 * cs", "-0.1 * sn") for a in axes},
              f"u{r}": (f"{r} * spread", f"{r} * 0.2 * cs")}

    def partial(name, by):
        direct = " + spread" if (name, by) == (f"u{r}", r) else ""
        return f"(({fields[name][1]}) * ({slopes[by]}){direct})"

    def carried(name):
        return " + ".join([partial(name, "t")] + [f"u{a} * {partial(name, a)}" for a in axes])

    gravity = {**dict.fromkeys(axes, f"-0.5 - 0.2 * {r}^2"), r: f"-0.4 * {r}"}
    divergence = " + ".join(partial(f"u{a}", a) for a in axes)
    definitions = [
        f"phase = {phase}", "sn = sin(phase)", "cs = cos(phase)", "spread = 0.1 + 0.2 * sn",
        *(f"{name} = {value}" for name, (value, _) in fields.items()),
        f"div = {divergence} + {POWERS[symmetry]} * spread",
        f"mass = {carried('rho')} + rho * div",
        *(f"f{a} = rho * ({carried('u' + a)} - ({gravity[a]})) + {partial('p', a)}" for a in axes)]
    work = " + ".join(f"u{a} * (f{a} + 0.5 * u{a} * mass)" for a in axes)
    state = f"""set Density = rho
                set Velocity = {"; ".join("u" + a for a in axes)}
                set Pressure = p - {stiffening}"""

    path = folder / "manufactured.prm"
    path.write_text(f"""
        set Definitions = {"; ".join(definitions)}
        subsection Mesh
          set Symmetry = {symmetry}
        end
        subsection Gas
          set Stiffening pressure = {stiffening}
        end
        subsection Sources
          set Gravity = {"; ".join(gravity.values())}
          set Mass = mass
          set Momentum = {"; ".join(f"f{a} + u{a} * mass" for a in axes)}
          set Energy = ({carried('p')} + 1.4 * p * div) / 0.4 + {work}
        end
        subsection Initial state
          {state}
        end
        subsection Exact solution
          {state}
        end
        subsection Boundary conditions
          subsection all
            set Type = inflow
          end
        end
        subsection Time
          set Final time = 0.3
        end""")
    return path
