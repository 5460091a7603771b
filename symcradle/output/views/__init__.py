"""One module for each kind of result, named by the result's ``_view``.

A view has ``document(result, **options) -> Document``, from which the terminal text, CSV, LaTeX and
Jupyter forms are rendered, and ``data(result, **options) -> dict``, the body of its JSON. It may also have a
``table(result)`` for CSV, and a ``paper(result, **options)`` that a manuscript gets in place of the document.
"""
