import ast
from pathlib import Path

import symcradle

PACKAGE = Path(symcradle.__file__).parent
NAMES = "checker runtime numbers summation language manuscript values families paper files output cli"
LAYERS = NAMES.split()


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        names = [node.module] if isinstance(node, ast.ImportFrom) else []
        names += [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name and name.startswith("symcradle."))


def test_imports_point_one_way():
    upward = [
        (str(path.relative_to(PACKAGE)), other)
        for path in PACKAGE.rglob("*.py")
        if (layer := path.relative_to(PACKAGE).parts[0].removesuffix(".py")) in LAYERS
        for other in imported_layers(path)
        if other in LAYERS[LAYERS.index(layer) + 1 :]
    ]
    assert upward == []
