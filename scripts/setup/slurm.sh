#!/usr/bin/env bash
# Installs what scripts/slurm-on-loopback starts.
set -euo pipefail
"$(dirname "$0")/../apt-install" slurmctld slurmd slurm-client munge
