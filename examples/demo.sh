#!/usr/bin/env bash
# Deploys the example network to a lab of speakers on this machine's loopback, and shows its sessions.
set -euo pipefail
cd "$(dirname "$0")"
exec </dev/null

# ansible-core prints this warning about its own use of the cryptography package.
export PYTHONWARNINGS="ignore:DSA is deprecated"
export ANSIBLE_CONFIG=$PWD/ansible.cfg

work=$(mktemp -d)
lab=(--dir "$work/lab" -i inventory)
trap 'pcepkit lab down "${lab[@]}"; rm -rf "$work"' EXIT

step() { printf '\n=== %s\n' "$1"; }
show() {
  printf '$ %s\n' "$*"
  "$@"
}
# Ansible refuses a terminal or pipe that another program has left non-blocking, so it gets a pipe of its own.
play() { show ansible-playbook -i inventory -i "$work/lab/inventory" "$@" 2>&1 | tee "$work/play.log"; }

step "1. A mistake between two routers that are each valid, caught offline"
status=0
show pcepkit lint -i inventory -i mistake.yml || status=$?
[ "$status" -eq 1 ]

step "2. One speaker for each host"
show pcepkit lab up "${lab[@]}"

step "3. Deploy: pce and pcc1 by NETCONF, pcc2 and pcc4 by RESTCONF"
play pcepkit.pcep.deploy

step "4. Verify"
play pcepkit.pcep.verify

step "5. Deploy again"
play pcepkit.pcep.deploy
if grep -q 'changed=[1-9]' "$work/play.log"; then
  echo "The second run changed something." >&2
  exit 1
fi
echo "The second run changed nothing."

step "6. The sessions"
show pcepkit lab status "${lab[@]}"

step "7. Clean up"
