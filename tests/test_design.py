"""Rules of docs/development.md that the import contracts cannot hold."""

import ast
from collections import Counter

from helpers import ROOT


def test_no_class_name_is_defined_twice():
    trees = [ast.parse(path.read_text("utf-8")) for path in (ROOT / "wfsim").rglob("*.py")]
    nodes = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    names = Counter(node.name.lstrip("_") for node in nodes)
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []
