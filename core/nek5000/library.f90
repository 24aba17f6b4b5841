! The routines that a Fortran user file may call, under the names and with the arguments that they
! have in Nek5000. This file is compiled along with it, at the sizes of the run; a routine of the
! user's own takes the place of one here. docs/reference/nek5000-files.md lists them.

! The user's own parameters may have any names, so the library sees only those that it lists.
module lobatto_sizes
  include 'SIZE'
end module

module lobatto_state
  use, intrinsic :: iso_c_binding
  use lobatto_sizes, only: ldim, lx1, ly1, lz1, lx2, ly2, lz2, lx3, ly3, lz3, lxd, lyd, lzd, lxz, &
                           lelg, lelt, lelv, ldimt, ldimt1, maxobj, nid, nio, nelv, nelt, nfield, &
                           npert, ndim, nx1, ny1, nz1, nx2, ny2, nz2, nx3, ny3, nz3, nxd, nyd, nzd, &
                           loglevel, optlevel
  include 'provided'
  integer, parameter :: nodes = lx1*ly1*lz1

  ! The solver's side of these is requests.c.
  integer, parameter :: ask_sum = 1, ask_maximum = 2, ask_assemble = 3, ask_fields = 4, &
                        ask_probes = 5, ask_leave = 6
  type(c_ptr) :: context
  type(c_funptr) :: server
  character(32) :: prefix
  integer :: field_room
  common /lob_context/ context /lob_server/ server /lob_prefix/ prefix /lob_ldimt/ field_room
  real :: basis(lx1, lx2) ! the pressure's polynomials at the nodes
  common /lob_basis/ basis

  integer :: objects_of(6, lelt) ! bit k is set if the face is in object k

contains

  subroutine ask_about(request, count, addresses)
    integer :: request, count
    integer(c_intptr_t) :: addresses(*)
    interface
      subroutine serve(context, request, count, addresses) bind(c)
        import :: c_ptr, c_int, c_intptr_t
        type(c_ptr), value :: context
        integer(c_int), value :: request, count
        integer(c_intptr_t) :: addresses(*)
      end subroutine
    end interface
    procedure(serve), pointer :: solver
    call c_f_procpointer(server, solver)
    call solver(context, request, count, addresses)
  end subroutine

  subroutine ask(request, count, values)
    integer :: request, count
    real, volatile :: values(*)
    call ask_about(request, count, [loc(values)])
  end subroutine

  real function across(request, own)
    integer :: request
    real :: own, values(1)
    values = own
    call ask(request, 1, values)
    across = values(1)
  end function

  ! The node of an element that is number k on one of its faces, from 1.
  integer function face_node(face, k)
    integer :: face, k, a, b, side
    a = mod(k - 1, lx1)
    b = (k - 1)/lx1
    side = merge(lx1 - 1, 0, face == 2 .or. face == 3 .or. face == 6)
    select case (face)
    case (2, 4); face_node = 1 + side + lx1*(a + lx1*b)
    case (1, 3); face_node = 1 + a + lx1*(side + lx1*b)
    case default; face_node = 1 + a + lx1*(b + lx1*side)
    end select
  end function

  ! g(node, axis) of the values u on element e.
  subroutine gradient(g, u, e)
    real :: g(lx1, ly1, lz1, 3), u(lx1, ly1, lz1), ur, us, ut
    integer :: e, i, j, k
    do k = 1, lz1; do j = 1, ly1; do i = 1, lx1
      ur = sum(dxtm1(:, i)*u(:, j, k))
      us = sum(dxtm1(:, j)*u(i, :, k))
      ut = 0
      if (ldim == 3) ut = sum(dxtm1(1:lz1, k)*u(i, j, :))
      g(i, j, k, 1) = ur*rxm1(i, j, k, e) + us*sxm1(i, j, k, e) + ut*txm1(i, j, k, e)
      g(i, j, k, 2) = ur*rym1(i, j, k, e) + us*sym1(i, j, k, e) + ut*tym1(i, j, k, e)
      g(i, j, k, 3) = ur*rzm1(i, j, k, e) + us*szm1(i, j, k, e) + ut*tzm1(i, j, k, e)
      g(i, j, k, :) = g(i, j, k, :)/jacm1(i, j, k, e)
    end do; end do; end do
  end subroutine

  ! g(node, axis, component) of a vector on element e.
  subroutine vector_gradient(g, u, v, w, e)
    real :: g(nodes, 3, 3), u(nodes, *), v(nodes, *), w(nodes, *)
    integer :: e
    call gradient(g(1, 1, 1), u(1, e), e)
    call gradient(g(1, 1, 2), v(1, e), e)
    g(:, :, 3) = 0
    if (ldim == 3) call gradient(g(1, 1, 3), w(1, e), e)
  end subroutine

  ! Makes a field continuous on the fluid, weighting the copies of a node by their Jacobians and
  ! quadrature weights, which unlike the mass do not vanish on an axis.
  subroutine smooth(a)
    real :: a(lx1, ly1, lz1, nelv)
    real, allocatable :: weight(:, :, :, :)
    integer :: e
    allocate (weight(lx1, ly1, lz1, nelv))
    do e = 1, nelv
      weight(:, :, :, e) = jacm1(:, :, :, e)*w3m1
    end do
    a = a*weight
    call ask(ask_assemble, 1, a)
    call ask(ask_assemble, 1, weight)
    a = a/weight
  end subroutine

  ! The curl of a vector on the fluid; in 2-D its one component goes to `planar`.
  subroutine find_curl(omega, u, v, w, planar, continuous)
    real :: omega(nodes, lelv, *), u(*), v(*), w(*), g(nodes, 3, 3)
    integer :: planar, e, c, last
    logical :: continuous
    last = merge(3, planar, ldim == 3)
    do e = 1, nelv
      call vector_gradient(g, u, v, w, e)
      omega(:, e, last) = g(:, 1, 2) - g(:, 2, 1)
      if (ldim == 2) cycle
      omega(:, e, 1) = g(:, 2, 3) - g(:, 3, 2)
      omega(:, e, 2) = g(:, 3, 1) - g(:, 1, 3)
    end do
    do c = merge(1, last, ldim == 3), last
      if (continuous) call smooth(omega(1, 1, c))
    end do
  end subroutine

  ! Adds what the fluid exerts on a face to load(axis, part): the force by pressure and by
  ! viscosity, then their torques about `centre`.
  subroutine add_load(load, centre, face, e)
    real :: load(3, 4), centre(3), g(nodes, 3, 3), p(lx1, ly1, lz1), da(3), arm(3), force(3, 2)
    real :: at(3), rate(3, 3)
    integer :: face, e, k, node, i, j, l, part
    call vector_gradient(g, vx, vy, vz, e)
    if (ifaziv) call gradient(g(1, 1, 3), t(1, 1, 1, e, 1), e)
    if (ifaxis .and. .not. ifaziv) call gradient(g(1, 1, 3), vz(1, 1, 1, e), e)
    call pressure_at_nodes(p, e)
    do k = 1, lx1*lz1
      node = face_node(face, k)
      i = mod(node - 1, lx1) + 1; j = mod((node - 1)/lx1, lx1) + 1; l = (node - 1)/(lx1*ly1) + 1
      at = [xm1(i, j, l, e), ym1(i, j, l, e), zm1(i, j, l, e)]
      rate = g(node, :, :)
      if (ifaxis .and. at(2) > 0) &
        rate(3, 2) = -merge(t(i, j, l, e, 1), vz(i, j, l, e), ifaziv)/at(2)
      da = face_vector(k, face, e)
      force(:, 1) = (p(i, j, l) + sum(at*[dpdx_mean, dpdy_mean, dpdz_mean]))*da
      force(:, 2) = -vdiff(i, j, l, e, 1)*matmul(rate + transpose(rate), da)
      arm = at - centre
      if (ldim == 2) arm(3) = 0
      do part = 1, 2
        load(:, part) = load(:, part) + force(:, part)
        load(:, part + 2) = load(:, part + 2) + arm([2, 3, 1])*force([3, 1, 2], part) &
                                              - arm([3, 1, 2])*force([2, 3, 1], part)
      end do
    end do
  end subroutine

  ! The outward normal times the area, at node k of a face.
  function face_vector(k, face, e)
    real :: face_vector(3)
    integer :: k, face, e, a, b
    a = mod(k - 1, lx1) + 1
    b = (k - 1)/lx1 + 1
    face_vector = area(a, b, face, e)*[unx(a, b, face, e), uny(a, b, face, e), unz(a, b, face, e)]
  end function

  subroutine pressure_at_nodes(p, e)
    real :: p(lx1, ly1, lz1), layers(lx1, ly1, lz2)
    integer :: e, k, m
    do k = 1, lz2
      layers(:, :, k) = matmul(matmul(basis, pr(:, :, k, e)), transpose(basis))
    end do
    p = 0
    do k = 1, lz1; do m = 1, lz2
      p(:, :, k) = p(:, :, k) + merge(basis(k, m), 1.0, ldim == 3)*layers(:, :, m)
    end do; end do
  end subroutine

  subroutine give_up(message)
    character(*) :: message
    character(len(session) + len(message) + 64), volatile :: reason
    flush (6)
    write (reason, '(a,a,i0,a,a,a)') trim(session), ': the user file ends the run at step ', istep, &
                                     ': ', message, achar(0)
    call ask_about(ask_leave, 1, [loc(reason)])
  end subroutine
end module

! Called by the solver -----------------------------------------------------------------------------

! Its variables must exist even if the user's file has no use for them.
module lobatto_point
  use lobatto_state, only: ldimt
  include 'NEKUSE'
end module

subroutine lob_begin(rank, ranks)
  use lobatto_state
  integer :: rank, ranks
  nid = rank; np = ranks; nio = merge(0, -1, rank == 0)
  ndim = ldim; if3d = ldim == 3; field_room = ldimt; wdsize = 8; isize = 4; loglevel = 2
  nx1 = lx1; ny1 = ly1; nz1 = lz1; nx2 = lx2; ny2 = ly2; nz2 = lz2
  nx3 = lx3; ny3 = ly3; nz3 = lz3; nxd = lxd; nyd = lyd; nzd = lzd
  pi = 4*atan(1.0); ifield = 1; objects_of = 0
end

subroutine lob_flush
  flush (6)
end

! Arrays on one rank -------------------------------------------------------------------------------

subroutine rzero(a, n);            real :: a(n);             a = 0;         end
subroutine rone(a, n);             real :: a(n);             a = 1;         end
subroutine cfill(a, s, n);         real :: a(n);             a = s;         end
subroutine copy(a, b, n);          real :: a(n), b(n);       a = b;         end
subroutine chsign(a, n);           real :: a(n);             a = -a;        end
subroutine cadd(a, s, n);          real :: a(n);             a = a + s;     end
subroutine cadd2(a, b, s, n);      real :: a(n), b(n);       a = b + s;     end
subroutine cmult(a, s, n);         real :: a(n);             a = s*a;       end
subroutine cmult2(a, b, s, n);     real :: a(n), b(n);       a = s*b;       end
subroutine add2(a, b, n);          real :: a(n), b(n);       a = a + b;     end
subroutine add3(a, b, c, n);       real :: a(n), b(n), c(n); a = b + c;     end
subroutine sub2(a, b, n);          real :: a(n), b(n);       a = a - b;     end
subroutine sub3(a, b, c, n);       real :: a(n), b(n), c(n); a = b - c;     end
subroutine col2(a, b, n);          real :: a(n), b(n);       a = a*b;       end
subroutine col3(a, b, c, n);       real :: a(n), b(n), c(n); a = b*c;       end
subroutine addcol3(a, b, c, n);    real :: a(n), b(n), c(n); a = a + b*c;   end
subroutine add2s1(a, b, s, n);     real :: a(n), b(n);       a = s*a + b;   end
subroutine add2s2(a, b, s, n);     real :: a(n), b(n);       a = a + s*b;   end
subroutine invcol1(a, n);          real :: a(n);             a = 1/a;       end
subroutine invcol2(a, b, n);       real :: a(n), b(n);       a = a/b;       end
subroutine invcol3(a, b, c, n);    real :: a(n), b(n), c(n); a = b/c;       end
subroutine invers2(a, b, n);       real :: a(n), b(n);       a = 1/b;       end
subroutine izero(k, n);            integer :: k(n);          k = 0;         end
subroutine ifill(k, m, n);         integer :: k(n);          k = m;         end
subroutine icopy(k, m, n);         integer :: k(n), m(n);    k = m;         end
subroutine blank(a, n);            character :: a(n);        a = ' ';       end
function vlsum(a, n);              real :: a(n);             vlsum = sum(a);          end
function vlmax(a, n);              real :: a(n);             vlmax = maxval(a);       end
function vlmin(a, n);              real :: a(n);             vlmin = minval(a);       end
function vlamax(a, n);             real :: a(n);             vlamax = max(0.0, maxval(abs(a))); end
function vlsc2(a, b, n);           real :: a(n), b(n);       vlsc2 = sum(a*b);        end

subroutine mxm(a, l, b, m, c, n)
  real :: a(l, m), b(m, n), c(l, n)
  c = matmul(a, b)
end

subroutine opcopy(a1, a2, a3, b1, b2, b3)
  use lobatto_state
  real, dimension(nodes*nelv) :: a1, a2, a3, b1, b2, b3
  a1 = b1; a2 = b2
  if (ldim == 3) a3 = b3
end

! Across the ranks ---------------------------------------------------------------------------------

function glsum(a, n);       use lobatto_state; real :: a(n); glsum = across(ask_sum, sum(a)); end
function glmax(a, n);       use lobatto_state; real :: a(n); glmax = across(ask_maximum, maxval(a)); end
function glmin(a, n);       use lobatto_state; real :: a(n); glmin = -across(ask_maximum, -minval(a)); end
function glamax(a, n);      use lobatto_state; real :: a(n); glamax = across(ask_maximum, maxval(abs(a))); end
function glamin(a, n);      use lobatto_state; real :: a(n); glamin = -across(ask_maximum, -minval(abs(a))); end
function glsc2(a, b, n);    use lobatto_state; real :: a(n), b(n); glsc2 = across(ask_sum, sum(a*b)); end
function glsc3(a, b, c, n); use lobatto_state; real :: a(n), b(n), c(n); glsc3 = across(ask_sum, sum(a*b*c)); end
function iglsum(k, n);      use lobatto_state; integer :: k(n); iglsum = nint(across(ask_sum, real(sum(k)))); end
function iglmax(k, n);      use lobatto_state; integer :: k(n); iglmax = nint(across(ask_maximum, real(maxval(k)))); end
function iglmin(k, n);      use lobatto_state; integer :: k(n); iglmin = nint(-across(ask_maximum, -real(minval(k)))); end
subroutine nekgsync;        use lobatto_state; real :: none(1) = 0; call ask(ask_sum, 1, none); end

subroutine gop(a, work, operation, n)
  use lobatto_state
  real :: a(n), work(*)
  character :: operation
  if (index('+Mm', operation) == 0) call give_up('gop supports only +, M and m')
  if (operation == 'm') a = -a
  call ask(merge(ask_sum, ask_maximum, operation == '+'), n, a)
  if (operation == 'm') a = -a
end

subroutine dssum(a, n1, n2, n3)
  use lobatto_state
  real :: a(*)
  if (n1 /= lx1) call give_up('dssum supports only fields of lx1 points')
  call ask(ask_assemble, ifield, a)
end

! As in Nek5000, it averages over the fluid if there is a flow, whatever ifield is.
subroutine dsavg(a)
  use lobatto_state
  real :: a(nodes*nelt)
  real, allocatable :: copies(:)
  allocate (copies(nodes*nelt), source=1.0)
  call ask(ask_assemble, merge(1, 2, ifflow), a)
  call ask(ask_assemble, merge(1, 2, ifflow), copies)
  a = a/copies
end

! Takes from a pressure its mean over the points, if the fluid is enclosed.
subroutine ortho(p)
  use lobatto_state
  real :: p(lx2*ly2*lz2*nelv)
  if (ifvcor) p = p - across(ask_sum, sum(p))/(real(lx2*ly2*lz2)*nelgv)
end

! Geometry and derivatives -------------------------------------------------------------------------

subroutine rescale_x(a, from, to)
  use lobatto_state
  real :: a(nodes*nelt), low, high
  low = -across(ask_maximum, -minval(a))
  high = across(ask_maximum, maxval(a))
  if (high > low) a = from + (a - low)*((to - from)/(high - low))
end

subroutine domain_size(x0, x1, y0, y1, z0, z1)
  use lobatto_state
  x0 = glmin(xm1, nodes*nelt); x1 = glmax(xm1, nodes*nelt)
  y0 = glmin(ym1, nodes*nelt); y1 = glmax(ym1, nodes*nelt)
  z0 = glmin(zm1, nodes*nelt); z1 = glmax(zm1, nodes*nelt)
end

subroutine facind(i0, i1, j0, j1, k0, k1, n1, n2, n3, face)
  integer :: face
  i0 = merge(n1, 1, face == 2); i1 = merge(1, n1, face == 4)
  j0 = merge(n2, 1, face == 3); j1 = merge(1, n2, face == 1)
  k0 = merge(n3, 1, face == 6); k1 = merge(1, n3, face == 5)
end

subroutine facev(a, e, face, value, n1, n2, n3)
  integer :: e, face
  real :: a(n1, n2, n3, *)
  call facind(i0, i1, j0, j1, k0, k1, n1, n2, n3, face)
  a(i0:i1, j0:j1, k0:k1, e) = value
end

subroutine surface_int(integral, extent, a, e, face)
  use lobatto_state
  integer :: e, face
  real :: integral, a(nodes, *), weights(lx1*lz1)
  weights = reshape(area(:, :, face, e), [lx1*lz1])
  extent = sum(weights)
  integral = sum([(weights(k)*a(face_node(face, k), e), k=1, lx1*lz1)])
end

subroutine gradm1(ax, ay, az, a)
  use lobatto_state
  real :: ax(nodes, *), ay(nodes, *), az(nodes, *), a(nodes, *), g(nodes, 3)
  do k = 1, nelt
    call gradient(g, a(1, k), k)
    ax(:, k) = g(:, 1); ay(:, k) = g(:, 2)
    if (ldim == 3) az(:, k) = g(:, 3)
  end do
end

subroutine curl(omega, u, v, w, continuous, work1, work2)
  use lobatto_state
  real :: omega(*), u(*), v(*), w(*), work1(*), work2(*)
  logical :: continuous
  call find_curl(omega, u, v, w, 3, continuous)
end

subroutine comp_vort3(omega, work1, work2, u, v, w)
  use lobatto_state
  real :: omega(*), u(*), v(*), w(*), work1(*), work2(*)
  call find_curl(omega, u, v, w, 1, .true.)
end

! The norms of a vector, as means over the fluid. H1 weights the gradient by the domain's length.
subroutine normvc(h1, seminorm, l2, largest, u, v, w)
  use lobatto_state
  real :: l2, largest, u(nodes, *), v(nodes, *), w(nodes, *), g(nodes, 3, 3), square(nodes), mass(nodes), sums(2)
  if (ifaxis .or. ifstrs) call give_up('normvc is not supported with IFAXIS or IFSTRS')
  sums = 0; largest = 0
  do k = 1, nelv
    call vector_gradient(g, u, v, w, k)
    mass = reshape(bm1(:, :, :, k), [nodes])
    square = u(:, k)**2 + v(:, k)**2
    if (ldim == 3) square = square + w(:, k)**2
    largest = max(largest, maxval(square))
    sums = sums + [sum(mass*square), sum(mass*sum(sum(g**2, 3), 2))]
  end do
  call ask(ask_sum, 2, sums)
  largest = sqrt(across(ask_maximum, largest))
  l2 = sqrt(sums(1)/volvm1)
  seminorm = sqrt(sums(2)/volvm1)
  h1 = hypot(l2, seminorm*volvm1**(1.0/ldim))
end

! Forces -------------------------------------------------------------------------------------------

subroutine create_obj(number, ids, n)
  use lobatto_state
  integer :: ids(n)
  if (nobj == maxobj) call give_up('create_obj has no room for more objects')
  nobj = nobj + 1
  number = nobj
  do k = 1, n
    where (boundaryid(:2*ldim, :nelv) == ids(k)) &
      objects_of(:2*ldim, :nelv) = ibset(objects_of(:2*ldim, :nelv), nobj - 1)
  end do
end

! Object 0 is the sum of the others.
subroutine torque_calc(factor, centre, print_forces, print_torques)
  use lobatto_state
  real :: centre(3), load(3, 4, 0:maxobj)
  logical :: print_forces, print_torques, spatial
  character(*), parameter :: row = '(i8,1p4e19.11,2x,i5,a5)'
  integer :: e, face, axis
  load = 0
  do k = 1, nobj; do e = 1, nelv; do face = 1, 2*ldim
    if (btest(objects_of(face, e), k - 1)) call add_load(load(1, 1, k), centre, face, e)
  end do; end do; end do
  call ask(ask_sum, 12*(nobj + 1), load)
  load = factor*load
  load(:, :, 0) = sum(load(:, :, 1:), 3)
  dragpx = load(1, 1, :); dragvx = load(1, 2, :); dragx = dragpx + dragvx
  dragpy = load(2, 1, :); dragvy = load(2, 2, :); dragy = dragpy + dragvy
  dragpz = load(3, 1, :); dragvz = load(3, 2, :); dragz = dragpz + dragvz
  torqpx = load(1, 3, :); torqvx = load(1, 4, :); torqx = torqpx + torqvx
  torqpy = load(2, 3, :); torqvy = load(2, 4, :); torqy = torqpy + torqvy
  torqpz = load(3, 3, :); torqvz = load(3, 4, :); torqz = torqpz + torqvz
  spatial = if3d .or. ifaxis
  do k = 1, merge(nobj, 0, nid == 0)
    do axis = 1, merge(3, 2, spatial)
      if (print_forces) write (6, row) istep, time, sum(load(axis, 1:2, k)), load(axis, 1:2, k), &
                                       k, 'drag'//'xyz'(axis:axis)
    end do
    do axis = merge(1, 3, spatial), 3
      if (print_torques) write (6, row) istep, time, sum(load(axis, 3:4, k)), load(axis, 3:4, k), &
                                        k, 'torq'//'xyz'(axis:axis)
    end do
  end do
end

! Output and the end -------------------------------------------------------------------------------

subroutine outpost(u, v, w, p, a, name)
  use lobatto_state
  real, volatile :: u(*), v(*), w(*), p(*), a(*)
  character(*) :: name
  prefix = name
  call ask_about(ask_fields, 0, [loc(u), loc(v), loc(w), loc(p), loc(a)])
end

subroutine hpts
  use lobatto_state
  call ask_about(ask_probes, 0, [loc(nid)])
end

! Uniform between 0 and 1, by Park and Miller's minimal standard (Comm. ACM 31, 1988). The seed is the
! whole state; one that is not positive stands for its size.
function ran1(seed)
  integer :: seed
  integer(8), parameter :: modulus = 2147483647_8
  integer(8) :: state
  state = max(1_8, modulo(abs(int(seed, 8)), modulus))
  seed = int(modulo(16807*state, modulus))
  ran1 = real(seed)/modulus
end

function dnekclock()
  integer(8) :: ticks, rate
  call system_clock(ticks, rate)
  dnekclock = real(ticks)/rate
end

subroutine exitt0
  use lobatto_state
  flush (6)
  call ask_about(ask_leave, 0, [loc(nid)])
end

subroutine exitt;   use lobatto_state; call give_up('exitt');   end
subroutine emerxit; use lobatto_state; call give_up('emerxit'); end

! The message ends at a dollar sign.
subroutine exitti(message, number)
  use lobatto_state
  character(*) :: message
  character(12) :: digits
  write (digits, '(i0)') number
  call give_up(message(:index(message//'$', '$') - 1)//' '//trim(digits))
end
