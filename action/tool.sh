# shellcheck shell=bash
# Finds a Node and installs sddf-bench in $GATE_TOOL. The job's own PATH stays as it was.

set_output() { echo "$1=$2" >>"${GITHUB_OUTPUT:-/dev/null}"; }

# The same for as long as an installation can be used again.
tool_key() {
  local sum
  sum=$(cd "$GATE_TOOL" && find package-lock.json src -type f | LC_ALL=C sort | xargs cat | cksum | tr ' ' -)
  echo "sddf-bench-$(uname -sm | tr ' ' -)-$(test -e /etc/alpine-release && echo musl || echo libc)-$sum"
}

# The job's own if it is new enough, or else one that the runner brings.
find_node() {
  local node
  local test='const [a, b] = process.versions.node.split(".").map(Number); process.exit(a >= 24 || (a === 22 && b >= 13) || (a === 20 && b >= 19) ? 0 : 1)'
  for node in "$(command -v node)" "${RUNNER_TOOL_CACHE:-/opt/hostedtoolcache}"/node/*/*/bin/node \
    {/__e,"${RUNNER_TEMP:-}/../../externals"}/node*/bin/node; do
    if "$node" -e "$test" 2>/dev/null; then
      echo "$node"
      return
    fi
  done
  return 1
}

install_tool() (
  cd "$GATE_TOOL" || return
  PATH="$(dirname "$1"):$PATH"
  local stamp=dist/.installed key
  key=$(tool_key)
  if [ -d node_modules ] && [ "$(cat "$stamp" 2>/dev/null)" = "$key" ]; then return; fi
  npm ci --include=dev --ignore-scripts --no-audit --no-fund &&
    rm -rf dist && "$1" node_modules/typescript/bin/tsc --noCheck &&
    npm prune --omit=dev --ignore-scripts --no-audit --no-fund --no-save &&
    echo "$key" >"$stamp"
)

install_qemu() {
  local admin
  admin=$(command -v sudo || true)
  command -v qemu-system-aarch64 >/dev/null ||
    { $admin apt-get update -qq && $admin apt-get install -y -qq --no-install-recommends qemu-system-arm; }
}
