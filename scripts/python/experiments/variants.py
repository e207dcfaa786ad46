"""The variants of the scheme that the paper compares, as settings."""

Settings = tuple[str, ...]

DEGREES = (1, 2, 3)
NO_MOOD = "Scheme/Cascade=psi"
# Where PSI alone loses positivity. The bounds are so wide that little else calls the parachute.
NO_MOOD_BUT_POSITIVE = ("Scheme/Cascade=psi, rusanov", "Scheme/Epsilon 2=1")
REDUCED_CASCADE = "Scheme/Cascade=galerkin, psi"
MOOD_OR_NOT: dict[str, Settings] = {"MOOD": (), "no MOOD": (NO_MOOD,)}
DETECTED_VARIABLES: dict[str, Settings] = {
    name: (f"Scheme/Detected variables={name}",) for name in ("density", "all")}


def detection(test: str, epsilon_1: float, epsilon_2: float) -> Settings:
    return (f"Scheme/Smoothness test={test}", f"Scheme/Epsilon 1={epsilon_1}",
            f"Scheme/Epsilon 2={epsilon_2}")


DETECTIONS = {"DMP": detection("none", 0, 0),
              "DMP + CSE": detection("classical", 1e-3, 0),
              "DMP + LSE": detection("linearised", 0, 0)}


def size(degree: int, cells: int) -> Settings:
    return (f"Scheme/Degree={degree}", f"Mesh/Cells={cells}")


def each(variants: dict[str, Settings], common: Settings) -> dict[str, Settings]:
    """The variants, with the common settings added to each."""
    return {label: (*settings, *common) for label, settings in variants.items()}
