"""The checker of certificates. It uses the standard library only, and nothing else of symcradle.

The modules in ``RULES``, in that order, replay an identity (format 2) and a family (format 3). ``format1``
only reads the directories that an earlier release saved.
Joined with ``main``, they are the file check.py.
"""

RULES = (
    *(
        "facts",
        "terms",
        "values",
        "constants",
        "regions",
        "signs",
        "powers",
        "exponentials",
        "products",
        "sums",
        "limits",
        "calculus",
        "integrals",
        "weights",
        "formulas",
    ),
    *("cases", "series", "asymptotics", "identities", "spectra", "theorem"),
)
