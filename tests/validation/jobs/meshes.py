"""Coarse meshes of simple shapes: from pre's blocks, warped, or unstructured from Gmsh."""
from collections import namedtuple
from math import ceil, pi

Mesh = namedtuple("Mesh", "script model", defaults=("",))
LONGEST = 5  # a longer shape is meshed at this length and then stretched


def from_gmsh(shape, size, sides, dim=2, quadrangles=False, then="", finest=None):
    """`sides` maps names to Gmsh's numbers."""
    body, side = ("Surface", "Curve") if dim == 2 else ("Volume", "Surface")
    lines = [shape, f"Mesh.MeshSizeMax = {size}; Mesh.MeshSizeMin = {finest or size};",
             "Mesh.ElementOrder = 2;", *["Mesh.RecombineAll = 1;"] * quadrangles,
             f'Physical {body}("body") = {{1}};',
             *(f'Physical {side}("{name}") = {{{numbers}}};' for name, numbers in sides.items())]
    return Mesh(f"import job.msh\n{then}", "\n".join(lines) + "\n")


def graded(start, end, cells, ratio):
    """Breaks that are finest at both ends."""
    if cells < 3 or ratio == 1:
        return f"{start},{end}:{cells}"
    half = ceil(cells / 2)
    return f"{start},{(start + end) / 2}:{half}:{ratio},{end}:{half}:1/{ratio}"


def rectangle(draw, length, height, cells, bottom=0, kinds=None):
    """With `cells` across its height, and the sides left, right, bottom and top."""
    kind = draw.of(*kinds or ("box", "graded", "warped", "triangles", "quadrangles"))
    aspect, top = min(max(length / height, 1 / 2), LONGEST), bottom + height
    if kind in ("triangles", "quadrangles"):
        across = ceil(cells * 0.6) if kind == "triangles" else cells
        along, width = ceil(across * aspect), aspect * height
        return from_gmsh(
            f'SetFactory("OpenCASCADE"); Rectangle(1) = {{0, {bottom}, 0, {width}, {height}}};\n'
            f"Transfinite Curve{{1, 3}} = {along + 1}; Transfinite Curve{{2, 4}} = {across + 1};",
            height / across, dict(bottom=1, right=2, top=3, left=4),
            quadrangles=kind == "quadrangles", then=f"scale {length / width},1")
    along, ratio = max(ceil(cells * aspect * 0.7), 2), 2 if kind == "graded" else 1
    script = f"box {graded(0, length, along, ratio)} {graded(bottom, top, cells, ratio)}"
    if kind == "warped":
        bump = f"SIN(PI*X/{length})*SIN(PI*(Y-{bottom})/{height})"
        script += f"\ndeform X=X+{0.08 * length}*{bump} Y=Y+{0.12 * height}*{bump}"
    return Mesh(script)


def ring(draw, inner, outer, cells):
    """With the sides inner and outer."""
    kind, around = draw.of("blocks", "blocks", "triangles", "quadrangles"), draw.of(8, 12, 16, 24)
    if kind == "blocks":
        return Mesh(f"annulus {inner},{outer}:{cells} 0,360:{around}")
    return from_gmsh(
        f'SetFactory("OpenCASCADE"); Circle(1) = {{0, 0, 0, {inner}}};\n'
        f"Circle(2) = {{0, 0, 0, {outer}}}; Curve Loop(1) = {{2}}; Curve Loop(2) = {{1}};\n"
        "Plane Surface(1) = {1, 2}; Mesh.MinimumCirclePoints = 10;",
        (outer - inner) / cells * 1.5, dict(inner=1, outer=2), quadrangles=kind == "quadrangles")


def disc(draw, radius, cells):
    """With the side wall."""
    kind = draw.of("blocks", "triangles", "quadrangles")
    if kind == "blocks":
        return Mesh(f"pipe {radius} 2 {cells}")
    return from_gmsh(f'SetFactory("OpenCASCADE"); Disk(1) = {{0, 0, 0, {radius}}};',
                     pi * radius / (2 + 2 * cells), dict(wall=1), quadrangles=kind == "quadrangles")


def tube(draw, radius, length):
    """Along z, with the sides floor, ceiling and wall."""
    kind = draw.of("blocks", "blocks", "prisms", "tetrahedra")
    if kind == "blocks":
        return Mesh(f"pipe {radius} {draw.of(1, 2, 2)} {draw.of(1, 2)}\nextrude 0,{length}:3")
    if kind == "prisms":
        return from_gmsh(f'SetFactory("OpenCASCADE"); Disk(1) = {{0, 0, 0, {radius}}};', radius,
                         dict(wall=1), then=f"extrude 0,{length}:2")
    return from_gmsh(
        f'SetFactory("OpenCASCADE"); Cylinder(1) = {{0, 0, 0, 0, 0, {1.5 * radius}, {radius}}};\n'
        "Mesh.HighOrderOptimize = 1;", 1.6 * radius, dict(wall=1, ceiling=2, floor=3), 3,
        then=f"scale 1,1,{length / (1.5 * radius)}")


def brick(draw, length, height, width):
    """With the sides of pre's box."""
    kind = draw.of("box", "warped", "tetrahedra")
    if kind == "tetrahedra":
        return from_gmsh(
            'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1.5, 1, 1}; MeshSize{:} = 2;', 2,
            dict(left=1, right=2, bottom=3, top=4, floor=5, ceiling=6), 3,
            then=f"scale {length / 1.5},{height},{width}")
    cells = draw.of(1, 2, 2, 3)
    script = f"box 0,{length}:3 0,{height}:{cells} 0,{width}:{cells}"
    if kind == "warped":
        bump = f"SIN(PI*X/{length})*SIN(PI*Y/{height})*SIN(PI*Z/{width})"
        script += f"\ndeform X=X+{0.08 * length}*{bump} Y=Y+{0.1 * height}*{bump}"
    return Mesh(script)


def half_disc(draw, radius, cells):
    """A sphere about the x axis, with the side wall."""
    if draw.of(True, False):
        return Mesh(f"pipe {radius} 2 {cells}\nelement delete Y<0\ndimension axisymmetric")
    return from_gmsh(
        f"r = {radius}; Point(1) = {{0, 0, 0}}; Point(2) = {{r, 0, 0}}; Point(3) = {{0, r, 0}};\n"
        "Point(4) = {-r, 0, 0}; Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 2};\n"
        "Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1};", pi * radius / (2 + 2 * cells) * 1.01,
        dict(wall="1, 2"), then="dimension axisymmetric")


def octant(draw, radius):
    """An eighth of a ball, whose round side is wall."""
    return from_gmsh(
        f'SetFactory("OpenCASCADE"); Sphere(1) = {{0, 0, 0, {radius}, 0, Pi/2, Pi/2}};',
        draw(0.45, 0.9) * radius, dict(wall=1), 3)
