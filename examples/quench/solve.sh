#!/bin/sh
# Builds the program and runs it. pkg-config must be able to find Lobatto.
set -e
# shellcheck disable=SC2046 # pkg-config prints several words
cc quench.c $(pkg-config --cflags --libs lobatto) -o quench
./quench >bath.csv
