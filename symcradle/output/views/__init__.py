"""One module for each kind of result, named by the result's ``_view``.

A view has ``document(result, **options) -> Document``, from which the terminal text, CSV, LaTeX and
Jupyter forms are rendered, and ``data(result, **options) -> dict``, the body of its JSON.
"""
