#!/usr/bin/env bash
# MiniZinc and Gecode, whose answers ours are compared with.
set -euo pipefail
"$(dirname "$0")/../apt-install" minizinc flatzinc
