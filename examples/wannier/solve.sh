#!/bin/sh
# The runs of the picture: the session as it is, and a sweep of NORDER.
set -e
nek wannier
neksweep wannier NORDER=5:14
