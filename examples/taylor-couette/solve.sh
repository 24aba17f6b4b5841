#!/bin/sh
# The two runs of the picture, on either side of the onset.
set -e
cp taylor-couette.rea below.rea
nek taylor-couette
nek below --set VISCOS=1/68
