"""Newton's method on a strongly shear-thinning fluid, where it once went round a cycle."""
import numpy as np
from pytest import approx

from fields import printed


def test_a_carreau_fluid_in_a_pipe(command):
    """The wall shear gives the flow rate by Rabinowitsch's integral."""
    radius, flow = 0.003, 1e-6
    command("pre", "s", "-e", "dimension axisymmetric; equation unsteady off advection on;"
            f"box 0,0.02:2,0.04:4 0,{radius}:4; set DENSITY=1060; inflow left FLOW={flow};"
            "material set all VISCOS='0.00345 + 0.05255*(1 - 4*SI2*3.313**2)**(-0.4)';"
            "bc right OUTFLOW/N; bc top WALL")
    assert command("nek", "s").stdout.count("\niteration") < 20
    wall, = printed(command("post", "s", "-e", f"quantity shear; value 0.032,{radius}").stdout)
    rate = np.linspace(0, 100, 100001)
    stress = rate * (0.00345 + 0.05255 * (1 + (3.313 * rate)**2)**-0.4)
    within = stress <= wall
    integral = np.sum((stress**2 * rate * np.gradient(stress))[within])
    assert np.pi * (radius / wall)**3 * integral == approx(flow, rel=3e-4)
