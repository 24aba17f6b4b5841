"""A user's globals are their own, whatever names the C library and the others have."""
import pytest

PLATE = """equation flow off heat on; set NORDER=3 DT=-0.5 NSTEPS=1
box 0,1:1 0,1:1; bc rest INSULATED"""


def test_in_c(solve, tmp_path):
    (tmp_path / "case.user.c").write_text("""\
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include "lobatto_user.h"
double step = 1, err = 2, signal = 4, y0 = 8, index = 16, time = 32, open = 64, dgemm_ = 128;
int error = 256;
static double y1 = 512;
double gamma(double x) { return 1024 * x; }
static double j0(double x, double y) { return x * y; }
double warn(void);
double warn(void) { return 4096; }
void user_initial(const LobattoPoint *point, double *values)
{
    *values = step + err + signal + y0 + index + time + open + dgemm_ + error + y1 + gamma(1) +
              j0(2, 1024) + warn() + cos(M_PI * (1 + 0 * point->x));
}
""")
    assert solve(PLATE)["T"] == pytest.approx(8190)


def test_a_wrong_declaration_of_the_librarys_function_is_still_refused(command, tmp_path):
    (tmp_path / "case.user.c").write_text("#include <math.h>\nfloat erf(float x);\n")
    command("pre", "case", "-e", "new;" + PLATE)
    assert "conflicting types" in command("nek", "case", status=2).stderr


def test_in_fortran(solve, tmp_path):
    (tmp_path / "case.user").write_text("""\
      block data
      common /dgemm/ a /step/ b /mpi_init/ c
      real d
      common /err/ d
      bind(c, name='err') :: /err/
      data a, b, c, d /1, 2, 4, 8/
      end
      function dnrm2(x)
      dnrm2 = 16*x
      end
      subroutine useric(i, j, k, ieg)
      include 'SIZE'
      include 'NEKUSE'
      common /dgemm/ a /step/ b /mpi_init/ c /err/ d
      bind(c, name='err') :: /err/
      temp = a + b + c + d + dnrm2(1.0)
      end
""")
    assert solve(PLATE)["T"] == pytest.approx(31)
