#!/bin/sh
# Runs the tests that drive the built programs. `make check` sets the three variables.
set -eu
cd "${JLX_SOURCE:?}/tests"
if "${PYTHON:?}" -c 'import xdist' 2>/dev/null; then
    set -- --numprocesses=4 --dist=loadgroup "$@"
fi
: "${JLX_BUILD:?}"
exec "$PYTHON" -B -m pytest "$@"
