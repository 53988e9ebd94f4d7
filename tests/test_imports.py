"""No module imports itself by way of others, not even from inside a function."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import fixedpage


def imported_names(node):
    """All that is imported when the code runs. Types may be recursive, so their imports do not count."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from imported_names(child)


def import_graph(package):
    trees = {}
    for path in package.rglob("*.py"):
        name = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        trees[name.removesuffix(".__init__")] = ast.parse(path.read_bytes())
    graph = {}
    for name, tree in trees.items():
        modules = {each if each in trees else each.rpartition(".")[0] for each in imported_names(tree)}
        graph[name] = modules & trees.keys()
    return graph


def test_there_is_no_import_cycle():
    TopologicalSorter(import_graph(Path(fixedpage.__file__).parent)).prepare()


def test_a_cycle_inside_a_function_is_found(tmp_path):
    (tmp_path / "a.py").write_text(f"from {tmp_path.name} import b")
    (tmp_path / "b.py").write_text(f"def f():\n    from {tmp_path.name}.a import g")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(tmp_path)).prepare()
