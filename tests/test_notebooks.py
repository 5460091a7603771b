from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))


def kinds_of_output(notebook):
    return [
        [sorted(output.get("data", ["stream"])) for output in cell.get("outputs", ())]
        for cell in notebook.cells
    ]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_is_kept_with_its_outputs(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    kept = kinds_of_output(notebook)
    assert any("assert " in cell.source for cell in notebook.cells)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(tmp_path)}}).execute()
    fresh = kinds_of_output(notebook)
    assert all(kind in now for then, now in zip(kept, fresh, strict=True) for kind in then)
    assert all(then for then, cell in zip(kept, notebook.cells, strict=True) if cell.cell_type == "code")
