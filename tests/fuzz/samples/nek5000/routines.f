c     Routines as Nek5000 takes them.
      subroutine userbc(ix,iy,iz,iside,eg)
      include 'SIZE'
      include 'NEKUSE'
      ux = 4*y*(1 - y) ! a parabola
     &   * cos(theta)
      end
      subroutine userf(ix,iy,iz,eg)
      include 'SIZE'
      include 'NEKUSE'
      ffx = 0.0
      return
      end
