# shellcheck shell=bash
# Finds the commit that a change is held against. It goes to origin only for what the clone lacks.

commit_of() { git rev-parse --verify --quiet --end-of-options "$1^{commit}"; }

# A branch comes before a tag of the same name.
local_base() { commit_of "refs/remotes/origin/${1#origin/}" || commit_of "refs/heads/$1" || commit_of "$1"; }

fetch() { GIT_TERMINAL_PROMPT=0 git fetch --quiet --no-tags --no-recurse-submodules "$@"; }

has_history() { git merge-base "$1" HEAD >/dev/null 2>&1; }

default_branch() {
  local read='JSON.parse(fs.readFileSync(process.env.GITHUB_EVENT_PATH)).repository.default_branch.valueOf()'
  "$1" -p "$read" 2>/dev/null ||
    git symbolic-ref --quiet --short refs/remotes/origin/HEAD ||
    GIT_TERMINAL_PROMPT=0 git ls-remote --symref origin HEAD | sed -n 's|^ref: refs/heads/\(.*\)\tHEAD$|\1|p' | grep .
}

# Prints the commit, once the clone has enough history to find where the change left it.
find_base() {
  local name=$1 commit
  if commit=$(commit_of "refs/remotes/origin/${name#origin/}") && has_history "$commit"; then echo "$commit" && return; fi
  if [ "$(git rev-parse --is-shallow-repository)" = true ]; then fetch --unshallow -- origin "$(git rev-parse HEAD)" || true; fi
  # Only a name could be a branch that origin has and this clone has not.
  if ! [[ $name =~ ^HEAD$|^[0-9a-f]{7,}$|[~^] ]] && fetch -- origin "refs/heads/${name#origin/}" 2>/dev/null; then
    commit=$(commit_of FETCH_HEAD)
  elif ! commit=$(local_base "$name"); then
    if fetch -- origin "$name" 2>/dev/null; then
      commit=$(commit_of FETCH_HEAD)
    else
      # A short hash cannot be fetched, but may be on one of origin's branches.
      fetch -- origin '+refs/heads/*:refs/remotes/origin/*' && commit=$(local_base "$name") || return 1
    fi
  fi
  has_history "$commit" && echo "$commit"
}
