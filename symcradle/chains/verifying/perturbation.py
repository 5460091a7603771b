"""The verifier of the sensitivities, which changes each part in turn and uses no eigenvector."""

from symcradle.chains.jacobi import Numbers, gap_products, matrix_of, polynomial_rows
from symcradle.chains.modes import Modes
from symcradle.chains.sensitivity import MassSensitivity, SpringSensitivity
from symcradle.chains.verifying.subject import Subject
from symcradle.numbers.text import Phrase
from symcradle.runtime.progress import track


def sensitivity(s: Subject) -> Phrase:
    """det(x M - K) is linear in each mass and spring, so doubling one adds its logarithmic derivative.

    At an eigenvalue the determinant was 0, and its slope in x turns the change into a shift of that root.
    """
    slopes, modes = gap_products(s.eigenvalues), Modes(s.model)

    def doubled(values: Numbers, i: int) -> Numbers:
        return [2 * value if k == i else value for k, value in enumerate(values)]

    for letter, table in (("m", MassSensitivity(modes)), ("K", SpringSensitivity(modes))):
        for i, claimed in enumerate(track(list(zip(*table.exact(), strict=True)), "sensitivity")):
            parts = (doubled(s.masses, i), s.springs) if letter == "m" else (s.masses, doubled(s.springs, i))
            *_, changes = polynomial_rows(*matrix_of(*parts), s.eigenvalues)
            scale = -2 if letter == "m" else -1  # det M doubles with a mass
            shifts = [scale * change / slope for change, slope in zip(changes, slopes, strict=True)]
            s.require_all(f"d lambda_{{}}/d ln {letter}_{i}", map(s.field, claimed), shifts)
    return ("each mass and spring, when changed, moves the eigenvalues as claimed",)
