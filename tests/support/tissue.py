"""Problems in tissue with exact solutions: a script for pre, and the error of a dump."""
import numpy as np

STILL = "new; equation unsteady off flow off; set TOLREL=1e-9; "
ELASTIC = "new; equation unsteady off elasticity on; "
PATCH_2D = [(0, 0), (.24, 0), (.24, .12), (0, .12), (.04, .02), (.18, .03), (.16, .08), (.08, .08)]
PATCH_3D = [(.249, .342, .192), (.826, .288, .288), (.850, .649, .263), (.273, .750, .230),
            (.320, .186, .643), (.677, .305, .683), (.788, .693, .644), (.165, .745, .702)]
VALID_3D = [*PATCH_3D[:4], (.320, .286, .643), *PATCH_3D[5:]]
CHANNEL = """new; box 0,2:4 -1,1:2; set FINTIME=3 DT=0.1 TOLREL=1e-7; presolve U
bc left VELOCITY 1-Y**2,0; bc right OUTFLOW; bc rest WALL; particles add dye 0,0 to=0,0.8 count=3"""


def against(**exact):
    """The largest error, over each field's size, of formulas that Fortran and Python read alike."""
    def error(dump):
        names = {"exp": np.exp, "cos": np.cos, "sin": np.sin, "log": np.log, "cosh": np.cosh,
                 "sqrt": np.sqrt, "time": dump.time, **dict(zip("xyz", dump["X"]))}
        wanted = {field: np.array([eval(part, names) + 0 * names["x"] for part in text.split(",")])
                  for field, text in exact.items()}
        return max(abs(dump[field] - u).max() / abs(u).max() for field, u in wanted.items())
    return error


def conduction(mesh, material, exact, more=""):
    return (f"{STILL} equation heat on; {mesh}; {material}; bc all TEMP {exact}; {more}",
            against(T=exact))


def laplace():
    return conduction("box 0,2:2 0,1", "set CONDUCT=1", "2*exp(x)*cos(y)")


def rotated():
    """Fibres along (4, 3), nine times as conductive; the conormal flux is given on one side."""
    along, across = "(0.8*x+0.6*y)", "(0.8*y-0.6*x)"
    flux = f"2*exp({along}/3)*(2.4*cos({across})+0.6*sin({across}))"
    return conduction("box 0,2:3 0,1:2", "material set all CONDUCT=2 ANISO=9 FIBREX=4 FIBREY=3",
                      f"exp({along}/3)*cos({across})", f"bc right FLUX {flux}")


def wound():
    return conduction("annulus 1,2:2 0,90:2", "material set all ANISO=4 FIBREX=-Y FIBREY=X",
                      "x*sqrt(x**2+y**2)")


def full_tensor():
    """k' S k is 4 + 12 + 2 + 4 + 1 + 2 = 25 for k = (1, 2, 1)."""
    return conduction("box 0,.5:2 0,.5 0,.5", "material set all ANISOXX=4 ANISOYY=3 ANISOZZ=2 "
                      "ANISOXY=1 ANISOXZ=0.5 ANISOYZ=0.5 DECAY=25", "exp(x+2*y+z)")


def well():
    """Radial seepage with the flux 1/r carries a scalar whose FRACTION times CONDUCT is 1/3."""
    return (f"""{STILL} scalars 2; equation darcy on; scalar 2 convection on; annulus 1,2:2 0,90:2
            set CONDUCT1=0.5 CONDUCT2=2/3; material set all FRACTION=0.5 field=scalar2
            bc all INSULATED field=scalar1; bc inner FLUX 1 field=scalar1
            bc outer TEMP -2*log(2) field=scalar1; bc all INSULATED field=scalar2
            bc inner TEMP 1 field=scalar2; bc outer TEMP 8 field=scalar2""",
            against(S1="-log(x**2+y**2)", U="x/(x**2+y**2),y/(x**2+y**2)", S2="(x**2+y**2)**1.5"))


def front():
    """The flux (2, 1) through pores of a quarter of the volume moves a wave at (8, 4)."""
    wave = "exp(-0.2*time)*sin(x+y-12*time)"
    return (f"""{STILL} equation unsteady on; scalars 2; equation darcy on; scalar 2 convection on
            box 0,2:2 0,1; set CONDUCT2=0.1 FINTIME=0.1 DT=0 TORDER=3 COURANT=0.1
            material set all ANISOXX=2 ANISOXY=1 field=scalar1; bc all TEMP -x field=scalar1
            material set all FRACTION=0.25 field=scalar2; bc all TEMP {wave} field=scalar2
            initial PS2={wave}; presolve PS1""", against(U="2,1", S2=wave))


def brinkman(more=""):
    profile = "1-cosh(5*y)/cosh(5)"
    return (f"""new; equation unsteady off; set VISCOS=2 TOLREL=1e-8; box 0,1 -1,1:4
            material set all DRAG=50; bc left VELOCITY {profile},0; bc right OUTFLOW
            bc rest WALL; {more}""", against(U=f"{profile},0", P="50*(1-x)"))


def exchange(rate, mesh="box 0,1:2 0,1"):
    """Two compartments; the first starts from 1 + cos(pi x) and the second empty."""
    fractions, diffusivities, partition = np.array([0.2, 0.5]), np.array([0.3, 0.01]), 3

    def error(dump):
        exact = 0
        for wavenumber in (0, np.pi):
            matrix = (rate * np.array([[-1, 1 / partition], [1, -1 / partition]])
                      / fractions[:, None] - np.diag(diffusivities) * wavenumber**2)
            rates, modes = np.linalg.eig(matrix)
            amplitudes = modes @ (np.exp(rates * dump.time) * np.linalg.solve(modes, [1, 0]))
            exact = exact + np.multiply.outer(amplitudes, np.cos(wavenumber * dump["X"][0]))
        return abs(np.concatenate([dump["S1"], dump["S2"]]) - exact).max()

    return (f"""{STILL} equation unsteady on; scalars 2; {mesh}
            set CONDUCT1=0.3 CONDUCT2=0.01 FINTIME=0.5 DT=-0.005 TORDER=3 NORDER=9
            material set all FRACTION=0.2 EXCHANGE2={rate} PARTITION2={partition} field=scalar1
            material set all FRACTION=0.5 field=scalar2; initial PS1=1+cos(pi*x)
            bc all INSULATED field=scalar1; bc all INSULATED field=scalar2""", error)


def uptake(more=""):
    """The second compartment consumes what the first brings in from the ends."""
    return (f"""{STILL} scalars 2; box 0,1:2 0,1; set NORDER=9
            material set all EXCHANGE2=2 PARTITION2=1 field=scalar1
            material set all DECAY=3 field=scalar2
            bc all INSULATED field=scalar1; bc left,right TEMP exp(x) field=scalar1
            bc all INSULATED field=scalar2; bc left TEMP 0.5 field=scalar2
            bc right FLUX exp(x)/2 field=scalar2; {more}""", against(S1="exp(x)", S2="exp(x)/2"))


def patch(corners, elements, field):
    adding = "; ".join("element add " + " ".join(",".join(map(str, corners[k])) for k in element)
                       for element in elements)
    return (f"""{ELASTIC} dimension {len(corners[0])}; {adding}
            material set all YOUNG=1e6 POISSON=0.25; bc all DISPLACEMENT {field}""",
            against(U=field))


def patch_2d():
    ring = [(k, (k + 1) % 4, 4 + (k + 1) % 4, 4 + k) for k in range(4)]
    return patch(PATCH_2D, [*ring, (4, 5, 6, 7)], "(x+y/2)/1000,(y+x/2)/1000")


def patch_3d(inner):
    cube = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    faces = [(0, 1, 2, 3), (7, 6, 5, 4), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)]
    return patch(cube + inner, [range(8, 16), *((*f, *(k + 8 for k in f)) for f in faces)],
                 "(2*x+y+z)/2000,(x+2*y+z)/2000,(x+y+2*z)/2000")


def block():
    return (f"""{ELASTIC} box 0,160:2 0,120 0,120; material set all YOUNG=10000 POISSON=0.3
            bc left,bottom,floor SYMMETRY; bc right TRACTION 50,0,0; bc rest TRACTION 0,0,0""",
            against(U="x/200,-0.3*y/200,-0.3*z/200"))


def cylinder(axisymmetric=False, turn=0):
    """Lame's solution for radii 1 and 2 under a unit pressure inside, in plane strain."""
    over_radius = "1.3/600*(0.4+4/({}))"
    if axisymmetric:
        mesh = """dimension axisymmetric; box 0,1 1,2:2; bc left,right SYMMETRY
               bc bottom TRACTION 0,1"""
        exact = f"0,y*{over_radius.format('y**2')}"
    else:
        mesh = f"""annulus 1,2:2 {turn},{turn + 90}:2; bc start,end SYMMETRY
               bc inner TRACTION-LOCAL -1,0"""
        exact = ",".join(f"{axis}*{over_radius.format('x**2+y**2')}" for axis in "xy")
    return (f"{ELASTIC} {mesh}; bc rest TRACTION 0,0; material set all YOUNG=200 POISSON=0.3",
            against(U=exact))


def column():
    """Two layers under their own weight, between smooth walls; the lower is nearly incompressible.
    Their moduli against such a compression are 1200 and 0.501 / (1.499 0.002)."""
    soft = 0.501 / (1.499 * 0.002)
    return (f"""{ELASTIC} box 0,1:2 0,2:2; set DENSITY=2; force FFY=-1; material assign -1 Y<1
            material set all YOUNG=1000 POISSON=0.25; material set -1 YOUNG=1 POISSON=0.499
            bc bottom WALL; bc top TRACTION 0,0; bc rest SYMMETRY""",
            against(U=f"0,(y<1)*(y*y-4*y)/{soft}+(y>=1)*((y*y-4*y+3)/1200-3/{soft})"))


def seepage():
    """Darcy flow with nothing to carry, about an axis, through two layers and past a solid."""
    return (f"""{STILL} dimension axisymmetric; scalars 1; equation darcy on; box 0,2:2 0,1,1.5
            material assign -1 X>1; material assign 1 Y>1; scalar 1 mesh fluid
            material set -1 CONDUCT=3 field=scalar1; bc left TEMP 4 field=scalar1
            bc right TEMP 0 field=scalar1; bc rest INSULATED field=scalar1""",
            lambda dump: abs(dump["U"][0, :2] - 3).max() + abs(dump["U"][1]).max())


def forced(more=""):
    """Brinkman's flow again, periodic and at a given flow rate."""
    return (f"""new; equation unsteady off; set VISCOS=2 TOLREL=1e-8 FLOWAXIS=1
            set FLOWRATE=2-0.4*TANH(5); box 0,1:2 -1,1:4; material set all DRAG=50
            bc left,right PERIODIC; bc rest WALL; {more}""", against(U="1-cosh(5*y)/cosh(5),0"))


def binding():
    """A ring of three compartments; along its first link passes 2 c1 (1 - c2) - c2, times 5 / 2.
    They end at c1 = 1/2, c2 = 2 c1 (1 - c2) = 1/2 and c3 = 3 c2."""
    return (f"""{STILL} equation unsteady on; scalars 3; box 0,1 0,1; set FINTIME=4 DT=-0.02
            material set all EXCHANGE2=5*MAX(1-PS2,0.01) PARTITION2=2*MAX(1-PS2,0.01) field=scalar1
            material set all EXCHANGE3=1e6 PARTITION3=3 field=scalar2; initial PS1=2.5
            material set all EXCHANGE1=1 PARTITION1=1/3 field=scalar3
            for k 1 3; bc all INSULATED field=scalar{{k}}; end""",
            against(S1="0.5", S2="0.5", S3="1.5"))


def carried(mesh, velocity, releases, step=0.02):
    """Particles in a given velocity, up to time 1."""
    return f"""new; equation flow off heat on convection on; {mesh}; bc rest INSULATED
           set FINTIME=1 DT=-{step} NORDER=4; initial {velocity}; {releases}"""


def solved(run, problem, **settings):
    """The error that a validation's runner leaves."""
    script, error = problem
    return error(run("", script, **settings).dump)
