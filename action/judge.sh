#!/usr/bin/env bash
# The action's main step. Whatever goes wrong, the job's summary and the outputs say so.
set -uo pipefail
# shellcheck source=action/tool.sh
source "$GATE_TOOL/action/tool.sh"
# shellcheck source=action/base.sh
source "$GATE_TOOL/action/base.sh"

# Each use has a folder of its own, so that none can keep another's verdict.
report=$(mktemp -d "$GATE_TEMP/sddf-bench-XXXXXXXX")
set_output report "$report"
set_output markdown "$report/verdict.md"
set_output artifact "${GATE_ARTIFACT:-$(basename "$report")}"

give_up() {
  printf '### Failed: there is no verdict\n\n    %s\n' "${1//$'\n'/ }" | tee "$report/verdict.md" >>"${GITHUB_STEP_SUMMARY:-/dev/null}"
  echo "error: ${1//$'\n'/ }" >&2
  set_output verdict error
  exit 2
}

case $GATE_FAIL_UNDECIDED in
  true | True | TRUE) strict=yes ;;
  false | False | FALSE | '') strict=no ;;
  *) give_up "The input fail-undecided is \"$GATE_FAIL_UNDECIDED\". Give true or false." ;;
esac

node=$(find_node) || give_up 'There is no Node 20.19, 22.13 or 24 here. Add actions/setup-node before this step.'
install_tool "$node" || give_up "sddf-bench could not be installed. The step's log has npm's reason."
if [ -n "$GATE_IMAGE" ]; then install_qemu || give_up 'QEMU could not be installed. Install qemu-system-aarch64 before this step.'; fi

cd -- "${GATE_DIRECTORY:-.}" 2>/dev/null || give_up "There is no folder \"$GATE_DIRECTORY\". Check the input working-directory."
# In a container job the workspace has another owner, which git would refuse.
count=${GIT_CONFIG_COUNT:-0}
export GIT_CONFIG_COUNT=$((count + 1)) "GIT_CONFIG_KEY_$count=safe.directory" "GIT_CONFIG_VALUE_$count=*"
commit_of HEAD >/dev/null ||
  give_up "$PWD is not a git checkout. Use actions/checkout first, with git installed, and give its path as working-directory."

name=$GATE_BASE
if [ -z "$name" ]; then give_up 'This event has no base. Give the input "base".'; fi
if [[ $name =~ ^0+$ ]]; then
  name=$(default_branch "$node") || give_up 'This is the first push of the branch, and the default branch is not known. Give the input "base".'
fi
base=$(find_base "$name") ||
  give_up "The base \"$name\" was not found, or shares no history with this commit. Check the input \"base\". If origin needs credentials, give actions/checkout \"fetch-depth: 0\"."

args=("--base=$base" "--out=$report" "--markdown=$report/verdict.md" "--junit=$report/junit.xml" --json)
add_each() {
  local line
  while read -r line; do if [ -n "$line" ]; then args+=("$1${line%$'\r'}"); fi; done <<<"$2"
}
if [ -n "$GATE_BUILD" ]; then args+=("--build=$GATE_BUILD"); fi
if [ "$strict" = yes ]; then args+=(--fail-undecided); fi
add_each --image= "$GATE_IMAGE"
add_each --elf= "$GATE_ELF"
add_each --udp-port= "${GATE_UDP_PORT:-}"
add_each --tcp-port= "${GATE_TCP_PORT:-}"
add_each --request= "${GATE_REQUEST:-}"
add_each --platform= "$GATE_PLATFORM"
add_each --threshold= "$GATE_THRESHOLDS"
add_each --accept= "$GATE_ACCEPT"
add_each --plugin= "$GATE_PLUGIN"
add_each --set= "$GATE_SET"
args+=(--)
add_each '' "$GATE_FILES"

"$node" "$GATE_TOOL/bin/run.js" gate "${args[@]}" >"$report/verdict.json"
code=$?
field() { "$node" -p 'JSON.parse(fs.readFileSync(0))[process.argv[1]] ?? process.argv[2]' "$1" "$2" <"$report/verdict.json" 2>/dev/null || echo "$2"; }
if [ ! -s "$report/verdict.md" ]; then give_up "$(field error "sddf-bench ended with the code $code. The step's log has its reason.")"; fi
sed '/^<details>/,$d' "$report/verdict.md"
set_output verdict "$(field outcome error)"
exit "$code"
