#!/usr/bin/env bash
# The modelling libraries that examples/python uses.
set -euo pipefail
"$(dirname "$0")/../pip-install" pycsp3==2.6.1 cpmpy==1.1.1
