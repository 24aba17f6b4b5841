#!/bin/sh
# The two runs of the picture, on either side of the onset.
set -e
cp benard.rea below.rea
nek benard
nek below --set BETAG=1704
