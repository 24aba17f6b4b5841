"""Only the restriction knows how elements share nodes, so a new kind of mesh changes it alone."""
import re

PRIVATE = re.compile(r"gather_scatter|GatherScatter"
                     r"|[.>](inverse_multiplicity|norm_weight|norm_factor)\b")


def test_nothing_else_uses_the_gather_scatter_or_its_weights(pytestconfig):
    root = pytestconfig.rootpath
    users = {path.name.split(".")[0] for folder in ("core", "prenek", "postnek", "tools")
             for path in (root / folder).rglob("*")
             if path.suffix in (".c", ".h", ".inc") and PRIVATE.search(path.read_text())}
    assert users == {"restriction", "gather_scatter", "gather_scatter_plan"}
