"""What pre finds in random files agrees with what Gmsh and VTK, which wrote them, report.

LOBATTO_IMPORT_DRAWS=500 makes a larger draw.
"""
import os
import re
import subprocess
from collections import Counter

import meshio
import numpy as np
import pytest
from vtkmodules import vtkFiltersCore, vtkFiltersGeometry, vtkIOXML
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersParallel import vtkExtractUnstructuredGridPiece
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

DRAWS = int(os.environ.get("LOBATTO_IMPORT_DRAWS", 12))
CORNERS = {"line": 2, "triangle": 3, "quad": 4, "tetra": 4, "wedge": 6, "hexahedron": 8}
SIDES = [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [0, 1, 2, 3], [4, 5, 6, 7]]


def drawing(random):
    """A row of regions between two rails, of which one is a shifted or turned copy of the other.

    Physical groups 1 to 3 are regions, 11 and 12 the rails, and 13 to 15 other boundaries.
    """
    dim, count = int(random.choice([2, 3])), int(random.integers(1, 4))
    turned = random.random() < 0.5
    origin, heading = random.uniform(-3, 3, 2), random.uniform(0, 2 * np.pi)
    angle, apex = random.uniform(0.4, 2), turned and random.random() < 0.5
    radii = np.cumsum([0 if apex else 1, *random.uniform(0.5, 1, count)])
    shift = np.array([np.cos(heading + angle), np.sin(heading + angle)])
    lines = [f"Mesh.MeshSizeMax = {random.uniform(0.4, 0.9)};"]
    for k, radius in enumerate(radii):
        near = origin + radius * np.array([np.cos(heading), np.sin(heading)])
        far = origin + radius * shift if turned else near + shift
        lines.append(f"Point({k + 1}) = {{{near[0]}, {near[1]}, 0}};")
        if radius > 0:
            lines.append(f"Point({k + 11}) = {{{far[0]}, {far[1]}, 0}}; Line({k + 21}) = "
                         f"{{{k + 1}, {k + 11}}};")
    for k in range(1, count + 1):
        tip = apex and k == 1
        loop = np.array([k, k + 21, -k - 10] + [-k - 20] * (not tip))
        loop = loop if random.random() < 0.5 else -loop[::-1]
        lines.append(f"Line({k}) = {{{k}, {k + 1}}}; Line({k + 10}) = {{{1 if tip else k + 10}, "
                     f"{k + 11}}}; Curve Loop({k}) = {{{str(loop.tolist())[1:-1]}}}; "
                     f"Plane Surface({k}) = {{{k}}};")
    motion = (f"Rotate{{{{0, 0, 1}}, {{{origin[0]}, {origin[1]}, 0}}, {angle}}}" if turned
              else f"Translate{{{shift[0]}, {shift[1]}, 0}}")
    cap, whole = ("Curve", "Surface") if dim == 2 else ("Surface", "Volume")
    layered = dim == 3 and random.random() < 0.5
    if (dim == 2 or layered) and random.random() < 0.6:
        lines.append(f"Recombine Surface{{{random.integers(1, count + 1)}:{count}}};")
    groups = {}
    for k in range(1, count + 1):
        region, near, far = k, k, k + 10
        ends = [k + 21] * (k == count) + [21] * (k == 1 and not apex)
        if dim == 3:
            layers = "Layers{2}; Recombine;" * layered
            lines.append(f"e{k}[] = Extrude{{0, 0, 0.7}}{{Surface{{{k}}}; {layers}}};")
            loop = re.search(rf"Curve Loop\({k}\) = {{(.*?)}}", "".join(lines))[1].split(",")
            over = {abs(int(curve)): f"e{k}[{i + 2}]" for i, curve in enumerate(loop)}
            region, near, far = f"e{k}[1]", over[near], over[far]
            ends = [over[end] for end in ends] + [k, f"e{k}[0]"]
        lines.append(f"Periodic Curve{{{k + 10}}} = {{{k}}} {motion};" * (dim == 2 or layered))
        lines.append(f"Periodic Surface{{{far}}} = {{{near}}} {motion};" * (dim == 3))
        members = [(random.integers(1, 4), region), (11, near), (12, far)]
        for group, entity in members + [(random.integers(13, 16), end) for end in ends]:
            groups.setdefault(int(group), []).append(f"{random.choice(['', '-'])}{entity}")
    names = {group: random.choice([f"part {group}", f"é{group}", f"{group}"]) for group in groups}
    for group, entities in groups.items():
        title = "" if names[group].isdigit() else f'"{names[group]}", '
        lines.append(f"Physical {cap if group > 10 else whole}({title}{group}) = "
                     f"{{{', '.join(entities)}}};")
    lines.append(f"Mesh.ElementOrder = {random.choice([1, 2])}; Mesh {dim};")
    for group in groups:
        lines.append(f"Plugin(MeshVolume).PhysicalGroup = {group}; Plugin(MeshVolume).Dimension = "
                     f"{dim - (group > 10)}; Plugin(MeshVolume).Run;"
                     f'Printf("measure {group} %.15g", View[PostProcessing.NbViews - 1].Max);')
    return "\n".join(lines), dim, names


def run_gmsh(tmp_path, random):
    """Writes plain.msh, and mesh.msh in a random form. Returns Gmsh's measure of each group."""
    text, dim, names = drawing(random)
    version, scale = random.choice([2.2, 4.1]), random.choice([1, 1e-3, 25.4])
    text += f"""Mesh.ScalingFactor = {scale}; Mesh.MshFileVersion = 2.2; Save "plain.msh";
        {"PartitionMesh 2;" * (random.random() < 0.3)} Mesh.MshFileVersion = {version};
        Mesh.Binary = {random.integers(2)}; Mesh.SaveParametric = {random.integers(2)};
        Mesh.SaveAll = {random.integers(2) * (version > 4)}; Save "mesh.msh";\n"""
    (tmp_path / "mesh.geo").write_text(text)
    done = subprocess.run(["gmsh", "mesh.geo", "-parse_and_exit"], cwd=tmp_path, text=True,
                          capture_output=True)
    # Gmsh may fail to pair the nodes of extruded surfaces. It then writes their links without.
    assert done.returncode == 0 or "periodic counterpart" in done.stderr, done.stderr
    measures = {int(group): abs(float(value)) * scale**(dim - (int(group) > 10))
                for group, value in re.findall(r"measure (\d+) (\S+)", done.stdout)}
    return dim, names, measures


def expected_counts(mesh, dim):
    """Of each group, once its elements are split."""
    kinds = [block.type.rstrip("0123456789") for block in mesh.cells]
    split = any(kind in ("triangle", "tetra", "wedge") for kind in kinds)
    counts = Counter()
    for kind, groups in zip(kinds, mesh.cell_data["gmsh:physical"]):
        for group in groups:
            counts[int(group)] += CORNERS[kind] if split else 1
    return counts


def volume(x):
    """Of a hexahedron with plane faces."""
    middle = x.mean(0)
    return sum(abs(np.cross(x[c] - x[a], x[d] - x[b]) @ (x[[a, b, c, d]].mean(0) - middle))
               for a, b, c, d in SIDES) / 6


def area(x):
    return np.linalg.norm(np.cross(x[2] - x[0], x[3] - x[1])) / 2


def saved_measures(text, dim):
    """Of each material and boundary of a .rea, by name."""
    materials = dict(re.findall(r"# material (\S+): (.*)", text))
    elements = re.findall(r"ELEMENT.*GROUP *(\S+)\n((?:[-+\d.eE ]+\n)+)", text)
    corners = [np.array(rows.split(), float).reshape(-1, dim, 4).transpose(0, 2, 1).reshape(-1, dim)
               for _, rows in elements]
    measures = Counter()
    for (group, _), x in zip(elements, corners):
        measures[materials[group]] += area(x) if dim == 2 else volume(x)
    for name, block in re.findall(r"\[boundary (.*)\]\n([^[]*)", text):
        for first, last, side in re.findall(r"(\d+)-?(\d*):(\d)", block):
            for element in corners[int(first) - 1:int(last or first)]:
                x = element[SIDES[int(side) - 1][:2 * dim - 2]]
                measures[name] += np.linalg.norm(x[1] - x[0]) if dim == 2 else area(x)
    return measures


def compare(command, tmp_path, files, dim, counts, measures):
    said = command("pre", "case", "-e", f"new; import {files}; bc rest WALL").stdout
    assert "Warning" not in said and "is curved" not in said
    found = re.findall(r"(?:Region|Boundary) +(.*): (?:fluid, )?(\d+) ", said)
    assert {name: int(count) for name, count in found} == counts
    assert saved_measures((tmp_path / "case.rea").read_text(), dim) == \
        pytest.approx(measures, rel=1e-6)
    return said


@pytest.mark.parametrize("seed", range(DRAWS))
def test_against_gmsh(command, tmp_path, seed):
    dim, names, measures = run_gmsh(tmp_path, np.random.default_rng(seed))
    counts = expected_counts(meshio.read(tmp_path / "plain.msh"), dim)
    said = compare(command, tmp_path, "mesh.msh", dim,
                   {names[group]: count for group, count in counts.items()},
                   {names[group]: measure for group, measure in measures.items()})
    (one, other, pairs), = re.findall(r"Periodic +(.*) with (.*): (\d+) pair", said)
    assert ({one, other}, int(pairs)) == ({names[11], names[12]}, counts[11])
    command("pre", "case", "-e", "set NSTEPS=1; check")


def through(stage, data):
    stage.SetInputData(data)
    stage.Update()
    return stage.GetOutput()


def grid_of(tmp_path, mesh, dim):
    """The cells of one dimension, and VTK's measure of each group among them."""
    kept = [k for k, block in enumerate(mesh.cells) if block.dim == dim]
    groups = [mesh.cell_data["gmsh:physical"][k] for k in kept]

    def read(cells):
        meshio.write(tmp_path / "plain.vtu",
                     meshio.Mesh(mesh.points, cells, cell_data={"ModelFaceID": groups}))
        reader = vtkIOXML.vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(tmp_path / "plain.vtu"))
        reader.Update()
        return reader.GetOutput()
    # VTK cannot measure a hexahedron of 27 nodes, nor meshio write a quadratic wedge.
    kinds = [mesh.cells[k].type.rstrip("0123456789") for k in kept]
    linear = read([(kind, mesh.cells[k].data[:, :CORNERS[kind]]) for k, kind in zip(kept, kinds)])
    wedges = any("wedge" in block.type for block in mesh.cells)
    sizes = through(vtkCellSizeFilter(), linear).GetCellData()
    sizes = np.abs(vtk_to_numpy(sizes.GetArray(["Length", "Area", "Volume"][dim - 1])))
    numbers = np.concatenate(groups)
    return (linear if wedges else read([mesh.cells[k] for k in kept]),
            {str(group): sizes[numbers == group].sum() for group in set(numbers)})


def write(writer, path, random):
    writer.SetFileName(str(path))
    writer.SetDataMode(random.integers(3))
    writer.SetCompressorType(random.integers(2))
    assert writer.Write()


@pytest.mark.parametrize("seed", range(DRAWS // 2))
def test_against_vtk(command, tmp_path, seed):
    random = np.random.default_rng(1000000 + seed)
    dim, _, _ = run_gmsh(tmp_path, random)
    mesh = meshio.read(tmp_path / "plain.msh")
    (grid, measures), (faces, areas) = (grid_of(tmp_path, mesh, d) for d in (dim, dim - 1))
    pieces, writer = vtkExtractUnstructuredGridPiece(), vtkIOXML.vtkXMLUnstructuredGridWriter()
    pieces.SetInputData(grid)
    writer.SetInputConnection(pieces.GetOutputPort())
    writer.SetNumberOfPieces(random.integers(1, 4))
    writer.SetGhostLevel(random.integers(2))
    write(writer, tmp_path / "mesh.vtu", random)
    surface = through(vtkFiltersGeometry.vtkDataSetSurfaceFilter(), faces)
    if random.random() < 0.5:
        surface = through(vtkFiltersCore.vtkTriangleFilter(), surface)
    writer = vtkIOXML.vtkXMLPolyDataWriter()
    writer.SetInputData(surface)
    write(writer, tmp_path / "faces.vtp", random)
    counts = {str(group): count for group, count in expected_counts(mesh, dim).items()}
    compare(command, tmp_path, "mesh.vtu faces.vtp", dim, counts, measures | areas)
