from graphlib import TopologicalSorter

import pytest


def test_no_package_imports_a_module_that_imports_it():
    """The one kind of circle that lint-imports, which compares siblings, cannot see."""
    graph = pytest.importorskip("grimp").build_graph("evacsim", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert set(TopologicalSorter(imports).static_order()) == graph.modules
