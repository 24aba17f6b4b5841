#!/bin/sh
# The runs of the picture: Re 1e5, and a sweep from 1e4 to 1e6.
set -e
nek turbulent-pipe
neksweep turbulent-pipe VISCOS=1e-4,3e-5,1e-5,3e-6,1e-6
