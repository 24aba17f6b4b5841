"""nekconvert, against readers of its own here and against polynomials known exactly."""
import numpy as np
import pytest
from numpy.polynomial import legendre

from lobatto.mesh import annulus, box, spherical_shell
from lobatto.results import read_dump
from lobatto.session import INSULATED, OUTFLOW, PERIODIC, WALL, Condition, Scalar, Session, by_side

pytestmark = pytest.mark.sanitize


def random_session(seed):
    rng = np.random.default_rng(seed)
    mesh = [annulus((1, 1.3, 2), (0, 0.7, 1.5)), spherical_shell((1, 2), 1),
            box((0, 0.3, 1), (0, 1), (0, 0.6, 1)).mapped(
                lambda x, y, z: (x + 0.1 * y * y, y, z + 0.1 * x * x), curved=True)][seed % 3]
    fluids = [WALL, OUTFLOW, Condition("V", *rng.normal(size=3)), Condition("V", "X", "Y")]
    thermals = [INSULATED, Condition("T", rng.normal()), Condition("C", *rng.random(2)),
                Condition("F", "X*Y")]

    def any_of(kinds):
        return lambda *centre: kinds[rng.integers(len(kinds))]
    return Session(mesh.with_random_frames(seed).shuffled(seed), dict(VISCOS=rng.random()),
                   fluid=any_of(fluids) if seed % 4 else None, thermal=any_of(thermals),
                   scalars=[Scalar(any_of(thermals)) for _ in range(seed % 3)],
                   probes={"spot": (1.1, 0.2, 0.3)[:mesh.dim]}, constants={"A": 2})


def read_re2(path):
    """Corners [element, corner, axis], and then blocks of rows: the curves, and each field's."""
    raw = path.read_bytes()
    assert raw[:5] == b"#v002" and np.frombuffer(raw, "f4", 1, 80)[0] == np.float32(6.54321)
    count, dim = int(raw[5:14]), int(raw[14:17])
    words = np.frombuffer(raw, "f8", offset=84)
    at = count * (1 + dim * 2**dim)
    corners = words[:at].reshape(count, -1)[:, 1:].reshape(count, dim, -1).swapaxes(1, 2)
    blocks = []
    while at < len(words):
        rows = words[at + 1:at + 1 + 8 * int(words[at])].reshape(-1, 8)
        blocks.append({(int(row[0]), int(row[1])): (row[7].tobytes().decode().strip(), row[2:7])
                       for row in rows})
        at += 1 + rows.size
    return corners, blocks


def boundary_rows(path):
    return [line for line in path.read_text().split("CURVED SIDE")[1].splitlines()
            if not line.startswith(" E ")]


@pytest.mark.parametrize("seed", range(9))
def test_a_session_survives_the_way_to_re2_and_back(command, tmp_path, seed):
    session = random_session(seed)
    session.write(tmp_path / "a.rea")
    command("nekconvert", "a.rea", "b.re2")
    corners, (curves, *blocks) = read_re2(tmp_path / "b.re2")
    np.testing.assert_allclose(corners, session.mesh.corners(), atol=1e-14)
    assert {place: row[0] for place, row in curves.items()} == {
        (curve.element + 1, curve.side + 1): curve.letter for curve in session.mesh.curves()}
    inner = session.mesh.matching_faces([0] * session.mesh.dim)
    outer = {(e + 1, f + 1) for e in range(len(corners)) for f in range(2 * session.mesh.dim)
             if (e, f) not in inner}
    assert [set(block) for block in blocks] == [outer] * (1 + bool(session.fluid) + seed % 3)

    command("nekconvert", "b.re2", "c.rea")
    command("nekconvert", "a.rea", "plain.rea")
    assert boundary_rows(tmp_path / "c.rea") == boundary_rows(tmp_path / "plain.rea")
    command("nekconvert", "c.rea", "d.re2")
    for ending in ("re2", "rea"):
        assert (tmp_path / f"d.{ending}").read_bytes() == (tmp_path / f"b.{ending}").read_bytes()


def slab(**settings):
    """T = 3 X, periodic in y."""
    return Session(box((0, 0.4, 1), (0, 0.5, 1)), dict(IFTRAN=False, TOLREL=1e-10, **settings),
                   thermal=by_side(PERIODIC, x={0: Condition("T", 0), 1: Condition("T", 3)}),
                   periods=[(0, 1)])


def test_a_thermal_re2_solves_with_its_rea_and_alone(command, nek, tmp_path):
    slab().write(tmp_path / "a.rea")
    command("nekconvert", "a.rea", "b.re2")
    dumps = [nek(None, "b")]
    (tmp_path / "b.rea").unlink()
    assert "defaults" in command("nekconvert", "b.re2", "c.rea").stdout
    for dump in [*dumps, nek(None, "c")]:
        np.testing.assert_allclose(dump["T"][0], 3 * dump["X"][0], atol=1e-6)


def test_no_input_is_lost(command, tmp_path):
    slab().write(tmp_path / "a.rea")
    before = (tmp_path / "a.rea").read_bytes()
    (tmp_path / "link.rea").symlink_to("a.rea")
    assert "also being read" in command("nekconvert", "a.rea", "link.rea", status=2).stderr
    assert "left as it is" in command("nekconvert", "a.rea", "a.re2").stdout
    assert (tmp_path / "a.rea").read_bytes() == before
    command("nekconvert", "a.re2", "a.rea")
    assert (tmp_path / "a.rea~").read_bytes() == before


def test_restarts_are_found_from_another_folder(command, nek, tmp_path):
    session = slab()
    nek(session, "first")
    session.restart = ["first T"]
    session.write(tmp_path / "a.rea")
    (tmp_path / "other").mkdir()
    command("nekconvert", "a.rea", "other/b.re2")
    assert f"{tmp_path}/first.fld T\n" in (tmp_path / "other/b.rea").read_text()
    command("nek", "other/b")


def test_mesh_flags_are_not_dropped(command, tmp_path):
    Session(box((0, 1), (0, 1)), dict(IFMVBD=True), WALL.flagged("+")).write(tmp_path / "a.rea")
    assert "no place for" in command("nekconvert", "a.rea", "b.re2", status=2).stderr
    assert not (tmp_path / "b.re2").exists()


# Field files -------------------------------------------------------------------------------------

def lobatto_points(n):
    return np.r_[-1, legendre.Legendre.basis(n - 1).deriv().roots(), 1]


class Polynomials:
    """Random fields of degree n - 1 on each element."""

    def __init__(self, seed, scalars=None):
        rng = np.random.default_rng(seed)
        self.dim, self.n, self.count = 2 + seed % 2, int(rng.integers(3, 6)), rng.integers(1, 8)
        letters = [letter for letter in "XUP" if rng.random() < 0.7] + ["T"]
        self.scalars = int(rng.integers(3)) if scalars is None else scalars
        self.code = "".join(letters) + (f"S{self.scalars:02}" if self.scalars else "")
        self.time, self.step = round(rng.normal(), 4), int(rng.integers(100000))
        self.order = rng.permutation(self.count)
        self.modes = {name: rng.normal(size=(self.dim if name in "XU" else 1, self.count,
                                             self.n**self.dim))
                      for name in letters + [f"S{k + 1}" for k in range(self.scalars)]}

    def at(self, name, points):
        line = legendre.legvander(points, self.n - 1)
        grid = np.kron(line, line) if self.dim == 2 else np.kron(line, np.kron(line, line))
        return self.modes[name] @ grid.T

    def write(self, path, order="<", raw=None):
        nz = self.n if self.dim == 3 else 1
        text = (f"#std 8 {self.n:2} {self.n:2} {nz:2} {self.count:10} {self.count:10} "
                f"{self.time:20.12E} {self.step:9} {0:6} {1:6} {self.code:10}{1:15.7E} "
                f"{'F' if raw is None else 'T'}")
        fields = [raw if name == "P" and raw is not None else self.at(name, lobatto_points(self.n))
                  for name in self.modes]
        path.write_bytes(
            f"{text:132}".encode() + np.array(6.54321, f"{order}f4").tobytes()
            + (self.order + 1).astype(f"{order}i4").tobytes()
            + b"".join(f.swapaxes(0, 1)[self.order].astype(f"{order}f8").tobytes() for f in fields))

    def check(self, path, tolerance, n=None):
        dump = read_dump(path)
        assert (dump.time, dump.step, list(dump.fields)) == (self.time, self.step, list(self.modes))
        for name in self.modes:
            np.testing.assert_allclose(dump[name], self.at(name, lobatto_points(n or self.n)),
                                       rtol=tolerance, atol=1e-12)

    def columns(self):
        return np.concatenate([self.at(name, lobatto_points(self.n)) for name in self.modes])


@pytest.mark.parametrize("seed", range(8))
def test_every_layout_keeps_the_values(command, tmp_path, seed):
    fields = Polynomials(seed, scalars=11 if seed == 7 else None)
    fields.write(tmp_path / "a.fld", order="<>"[seed // 2 % 2])
    command("nekconvert", "a.fld", "b.fld01")
    command("nekconvert", "a.fld", "c.fld01", "--layout", "binary")
    command("nekconvert", "a.fld", "d.txt", "--bytes=8")
    command("nekconvert", "a.fld", "e0.f00001", "--bytes", 4)

    heading, *lines = (tmp_path / "b.fld01").read_text().splitlines()
    if seed != 7:
        assert (int(heading[:4]), int(heading[4:8]), float(heading[16:30]), int(heading[30:35])) \
            == (fields.count, fields.n, fields.time, fields.step)
    rows = [[float(line[k:k + 14]) for k in range(0, len(line), 14)]
            for line in lines[(fields.count + 5) // 6:]]
    columns = fields.columns()
    np.testing.assert_allclose(rows, columns.reshape(len(columns), -1).T, rtol=6e-7)
    binary = (tmp_path / "c.fld01").read_bytes()
    assert binary[:80].decode().strip() == heading.strip()
    np.testing.assert_allclose(np.frombuffer(binary, "f4", offset=80),
                               np.r_[6.54321, columns.swapaxes(0, 1).ravel()], rtol=1e-7)

    for name, tolerance in ("b.fld01", 6e-7), ("c.fld01", 1e-7), ("d.txt", 0), ("e0.f00001", 1e-7):
        command("nekconvert", name, "back.fld")
        fields.check(tmp_path / "back.fld", tolerance)


@pytest.mark.parametrize("seed", range(6))
def test_another_norder_samples_the_same_polynomials(command, tmp_path, seed):
    fields = Polynomials(seed)
    fields.write(tmp_path / "a.fld")
    for n in (2, fields.n + 1 + seed):
        command("nekconvert", "a.fld", "b.fld", "--norder", n)
        fields.check(tmp_path / "b.fld", 1e-12, n)
    command("nekconvert", "b.fld", "c.fld", "--norder", fields.n)
    fields.check(tmp_path / "c.fld", 1e-12)


def test_raw_pressure_comes_to_the_velocity_grid(command, tmp_path):
    fields = Polynomials(0)
    fields.n, fields.code = 5, "P"
    modes = np.zeros((1, fields.count, 5, 5))
    modes[..., :3, :3] = np.random.default_rng(0).normal(size=(fields.count, 3, 3))
    fields.modes = {"P": modes.reshape(1, -1, 25)}
    gauss = fields.at("P", legendre.leggauss(3)[0])
    fields.write(tmp_path / "a.fld", raw=np.pad(gauss, ((0, 0), (0, 0), (0, 16))))
    command("nekconvert", "a.fld", "b.fld")
    fields.check(tmp_path / "b.fld", 1e-12)


def test_a_series_goes_into_one_text_file_and_back(command, tmp_path):
    dumps = [Polynomials(seed) for seed in (2, 4, 6)]
    names = [f"a0.f0000{k}" for k in (1, 2, 3)]
    for dump, name in zip(dumps, names):
        dump.write(tmp_path / name)
    assert "one more input" in command("nekconvert", *names, status=2).stderr
    assert "also being read" in command("nekconvert", *names[1:], "a.nek5000", status=2).stderr
    command("nekconvert", *names, "all.fld", "--layout", "text", "--bytes", 8)
    text = (tmp_path / "all.fld").read_text()
    (tmp_path / "all.fld").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))

    command("nekconvert", "all.fld", "b.nek5000", "--bytes", 8)
    assert "numtimesteps: 3" in (tmp_path / "b.nek5000").read_text()
    for k, dump in enumerate(dumps, 1):
        dump.check(tmp_path / f"b0.f0000{k}", 0)
    command("nekconvert", "all.fld", "b.nek5000")
    assert (tmp_path / "b0.f00001").read_bytes().startswith(b"#std 4")
    assert "last of 3" in command("nekconvert", "all.fld", "c.fld").stdout
    dumps[2].check(tmp_path / "c.fld", 0)
    assert "no dump 4" in command("nekconvert", "all.fld", "c.fld", "--dump", 4, status=2).stderr

    (tmp_path / "cut.fld").write_text(text[:-200])
    assert "dump 2 in" in command("nekconvert", "cut.fld", "d.nek5000", status=2).stderr
    assert not list(tmp_path.glob("d*"))
    command("nekconvert", "cut.fld", "d.fld", "--dump", 2)
    dumps[1].check(tmp_path / "d.fld", 0)


@pytest.mark.parametrize("arguments, words", [
    ("a.fld", "two files"), ("absent.fld b.fld", "absent.fld"), ("a.fld b.rea", "not named as"),
    ("a.fld ./a.fld", "also being read"), ("a.fld b.fld --norder 1", "from 2 to"),
    ("a.fld b.fld --layout", "not a layout"), ("a.fld b.fld --fast", "no option"),
    ("a.fld b.fld --layout binary --bytes 8", "4-byte"), ("a.nek5000 b.txt", "only an index"),
    ("a.rea b.re2 --norder 5", "no options"), ("a.fld b.nek5000 --layout text", "index lists")])
def test_bad_usage_writes_nothing(command, tmp_path, arguments, words):
    Polynomials(0).write(tmp_path / "a.fld")
    assert words in command("nekconvert", *arguments.split(), status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.fld"]
