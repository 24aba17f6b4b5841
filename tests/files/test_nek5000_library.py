"""The routines of core/nek5000/library.f90, against exact values.

Those for derivatives, forces and output are in test_nek5000_cases.py."""
import re

import numpy as np
import pytest

from lobatto.mesh import box
from lobatto.session import WALL, Condition, Session

NORDER = 5
A, B, C, S = np.array([2., -8, 5]), np.array([4., 1, -2]), np.array([-1., 3, 8]), 0.5

# Each is called for three of the four values of `a`, which starts as A and 99.
ON_ARRAYS = {
    "rzero(a,3)": 0 * A, "rone(a,3)": 0 * A + 1, "cfill(a,s,3)": 0 * A + S, "copy(a,b,3)": B,
    "chsign(a,3)": -A, "cadd(a,s,3)": A + S, "cadd2(a,b,s,3)": B + S, "cmult(a,s,3)": S * A,
    "cmult2(a,b,s,3)": S * B, "add2(a,b,3)": A + B, "add3(a,b,c,3)": B + C, "sub2(a,b,3)": A - B,
    "sub3(a,b,c,3)": B - C, "col2(a,b,3)": A * B, "col3(a,b,c,3)": B * C,
    "addcol3(a,b,c,3)": A + B * C, "add2s1(a,b,s,3)": S * A + B, "add2s2(a,b,s,3)": A + S * B,
    "invcol1(a,3)": 1 / A, "invcol2(a,b,3)": A / B, "invcol3(a,b,c,3)": B / C,
    "invers2(a,b,3)": 1 / B,
    "sub3(a,b,a,3)": B - A, "col2(a,a,3)": A * A}  # users do pass one array twice

USERCHK = """
subroutine userchk
include 'SIZE'
include 'TOTAL'
parameter (lt=lx1*ly1*lz1*lelt)
real a(4), a0(4), b(3), c(3), left(2,3), right(3,2)
real w(lt,3), cell(3,4,5,2)
integer k(4), range(6)
character*4 word
data a0 /2,-8,5,99/, b /4,1,-2/, c /-1,3,8/, s /.5/
data left /1,2,3,4,5,6/, right /1,0,-1,2,3,5/
if (nsteps.eq.2) call exitt
if (nsteps.eq.3) call emerxit
start = dnekclock()
nv = lx1*ly1*lz1*nelv
nt = lx1*ly1*lz1*nelt
n2 = lx2*ly2*lz2*nelv
{on_arrays}
k = 9
call izero(k,3)
call ifill(k,7,2)
call icopy(k,[-4],1)
call show('integers',real(k),4)
word = 'abcd'
call blank(word,3)
call show('blank',[real(verify(word,' '))],1)
call show('local',[vlsum(a0,3),vlmax(a0,3),vlmin(a0,3)],3)
call show('products',[vlamax(a0,3),vlsc2(a0,b,3)],2)
call show('empty',[vlsum(a0,0),vlamax(a0,0)],2)
call mxm(left,2,right,3,a,2)
call show('mxm',a,4)

a = a0*(nid+1)
call show('global',[glsum(a,3),glmax(a,3),glmin(a,3)],3)
call show('sizes',[glamax(a,3),glamin(a,3)],2)
call show('inner',[glsc2(a,b,3),glsc3(a,b,c,3)],2)
k = nint(a)
call show('whole',1.*[iglsum(k,3),iglmax(k,3),iglmin(k,3)],3)
call show('last only',[glmin(a,nid-np+2)],1)
do m = 1, 3
a = a0*(nid+1)
call gop(a,w,'+Mm'(m:m)//'  ',3)
call show('gop '//'+Mm'(m:m),a,4)
end do
call nekgsync

do m = 1, 6
call facind(i0,i1,j0,j1,k0,k1,3,4,5,m)
range = [i0,i1,j0,j1,k0,k1]
call show('facind '//char(48+m),real(range),6)
cell = 0
call facev(cell,2,m,s,3,4,5)
call show('facev '//char(48+m),cell,120)
end do
call domain_size(x0,x1,y0,y1,z0,z1)
call show('domain',[x0,x1,y0,y1,z0,z1],2*ldim)
w = -1
call opcopy(w(1,1),w(1,2),w(1,3),xm1,ym1,bm1)
call show('opcopy',[(glsc2(w(1,m),bm1,nt),m=1,2)],2)
call show('third',[glsum(w(1,3),nv)],1)

do ifield = 1, 2
n = merge(nv,nt,ifield.eq.1)
w = 1
call dssum(w,lx1,ly1,lz1)
call show('dssum '//char(48+ifield),[glsum(w,n)],1)
do i = 1, nt
ie = 1 + (i-1)/(lx1*ly1*lz1)
w(i,1) = xc(1,ie) + .5
end do
call dsavg(w)
call show('dsavg '//char(48+ifield),[glsc3(w,w,bm1,nv)],1)
end do
ifield = 1
call copy(w,xm2,n2)
call ortho(w)
call show('ortho',[glsc2(w,bm2,n2),glsc3(w,w,bm2,n2)],2)
call show('clock',[dnekclock()-start],1)
call exitt0
end

subroutine show(label,values,n)
include 'SIZE'
character*(*) label
real values(n)
if (nid.eq.0) write(6,'(3a,*(es24.15))') '<',label,'>',values
end
"""


def write_case(folder, dim):
    """Unit cells in x, of which the third is solid; the fluid is 2 by 3 (by 4)."""
    mesh = box(*[(0, 1, 2, 3), (0, 1, 3), (1, 5)][:dim])
    Session(mesh, dict(NORDER=NORDER, DT=-0.01, NSTEPS=1), WALL, Condition("T", 0),
            groups=lambda x, *_: int(x > 2)).write(folder / "case.rea")
    calls = "\n".join(f"a = a0\ncall {call}\ncall show('{call}',a,4)" for call in ON_ARRAYS)
    lines = USERCHK.format(on_arrays=calls).splitlines()
    (folder / "case.usr").write_text("".join(f"      {line}\n" for line in lines))


def on_one_rank():
    values = {call: [*result, 99] for call, result in ON_ARRAYS.items()}
    values.update(integers=[-4, 7, 0, 9], blank=[4], local=[-1, 5, -8], products=[8, A @ B],
                  empty=[0, 0], mxm=[-4, -4, 36, 46])
    sides = [(1, 0), (0, -1), (1, -1), (0, 0), (2, 0), (2, -1)]  # a face's axis, and which end
    for face, (axis, end) in enumerate(sides, 1):
        cell = np.zeros((3, 4, 5, 2))
        cell[..., 1].swapaxes(0, axis)[end] = S
        values[f"facev {face}"] = cell.ravel("F")
        values[f"facind {face}"] = [1 + limit(at) for at in cell.nonzero()[:3]
                                    for limit in (min, max)]
    return values


def across(ranks):
    """Rank r holds (r + 1) A."""
    every = np.outer(1 + np.arange(ranks), A)
    extremes = [every.sum(), every.max(), every.min()]
    return {"global": extremes, "whole": extremes, "sizes": [8 * ranks, 2],
            "inner": [(every * B).sum(), (every * B * C).sum()], "last only": [2 * ranks],
            "gop +": [*every.sum(0), 99], "gop M": [*every.max(0), 99],
            "gop m": [*every.min(0), 99]}


def on_the_mesh(dim):
    depth, layers = (4, NORDER) if dim == 3 else (1, 1)

    def copies(cells):
        """The sum of the multiplicity over the nodes of a row of cells."""
        return cells * NORDER + 2 * (cells - 1)

    # dsavg gets 1/2 and 3/2 in the fluid's cells, and makes 1 of both at x = 1. Whatever ifield is,
    # the solid has no part in it.
    end_weight = 1 / (NORDER * (NORDER - 1))
    square = (2.5 + end_weight * (2 - 2.5)) * 3 * depth
    return {"domain": [0, 3, 0, 3, 1, 5][:2 * dim], "opcopy": [3 * depth, 6 * depth],
            "third": [6 * depth if dim == 3 else -4 * NORDER**2],
            "dssum 1": [copies(2) * copies(2) * layers],
            "dssum 2": [copies(3) * copies(2) * layers],
            "dsavg 1": [square], "dsavg 2": [square], "ortho": [0, 2 * depth]}


@pytest.mark.parametrize("dim, ranks", [pytest.param(2, 1, marks=pytest.mark.sanitize), (3, 2)])
def test_the_library_gives_exact_values(command, tmp_path, dim, ranks):
    write_case(tmp_path, dim)
    log = command("nek", "case", "-n", ranks).stdout
    shown = {label: [float(word) for word in words.split()]
             for label, words in re.findall(r"^<(.*)>(.*)$", log, re.M)}
    assert shown.pop("clock")[0] > 0
    exact = on_one_rank() | across(ranks) | on_the_mesh(dim)
    assert shown == {label: pytest.approx(list(values), abs=1e-12)
                     for label, values in exact.items()}

    # The same compiled file serves for the exits.
    for steps, name in (2, "exitt"), (3, "emerxit"):
        said = command("nek", "case", "-n", ranks, "--set", f"NSTEPS={steps}", status=1).stderr
        assert f"the user file ends the run at step 0: {name}" in said
