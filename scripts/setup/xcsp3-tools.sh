#!/usr/bin/env bash
# The official XCSP3 checker and the solver ACE, which come with PyCSP3 and run on Java.
set -euo pipefail
command -v java >/dev/null || "$(dirname "$0")/../apt-install" default-jre-headless
"$(dirname "$0")/../pip-install" pycsp3==2.6.1
