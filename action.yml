name: sddf-bench gate
description: Builds both sides of a change to an seL4 network system, tests them, and gives one verdict.

inputs:
  files:
    description: The .system files, specs or folders of specs to judge, one on each line.
    required: true
  build:
    description: The shell command that writes them. It runs in a fresh copy of each side.
    default: ''
  base:
    description: The branch or commit to hold the change against.
    default: ${{ github.base_ref || github.event.merge_group.base_sha || github.event.before }}
  image:
    description: The image for QEMU that the build writes, to count its instructions too.
    default: ''
  platform:
    description: The board whose CPU is estimated from the counts.
    default: ''
  thresholds:
    description: How much worse matters, as in cpu=5, one on each line.
    default: ''
  fail-undecided:
    description: Whether a change that was not judged fails too.
    default: 'false'
  artifact:
    description: The name under which the report is kept.
    default: sddf-bench

# Inputs reach the scripts only through their environment, so none is ever read as shell text.
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v6
      with:
        node-version: 24
        package-manager-cache: false

    - name: Install sddf-bench
      shell: bash
      env:
        GATE_TOOL: ${{ github.action_path }}
        GATE_IMAGE: ${{ inputs.image }}
      run: |
        (cd "$GATE_TOOL" && npm ci --include=dev --no-audit --no-fund)
        if [ -n "$GATE_IMAGE" ] && ! command -v qemu-system-aarch64 >/dev/null; then
          admin=$(command -v sudo || true)
          $admin apt-get update -qq
          $admin apt-get install -y -qq --no-install-recommends qemu-system-arm
        fi

    - name: Judge the change
      shell: bash
      env:
        GATE_TOOL: ${{ github.action_path }}
        GATE_REPORT: ${{ runner.temp }}/sddf-bench
        GATE_FILES: ${{ inputs.files }}
        GATE_BUILD: ${{ inputs.build }}
        GATE_BASE: ${{ inputs.base }}
        GATE_IMAGE: ${{ inputs.image }}
        GATE_PLATFORM: ${{ inputs.platform }}
        GATE_THRESHOLDS: ${{ inputs.thresholds }}
        GATE_FAIL_UNDECIDED: ${{ inputs.fail-undecided }}
      run: |
        if [ -z "$GATE_BASE" ]; then
          echo '::error::This event has no base. Give the "base" input.'
          exit 2
        fi
        # The merge base needs the history of both sides.
        deepen=()
        if [ "$(git rev-parse --is-shallow-repository)" = true ]; then deepen=(--unshallow); fi
        git fetch --quiet --no-tags --no-recurse-submodules "${deepen[@]}" -- origin "${GATE_BASE#origin/}" "$(git rev-parse HEAD)"

        args=("--base=$(git rev-parse FETCH_HEAD)" "--out=$GATE_REPORT" "--markdown=$GATE_REPORT/verdict.md" "--junit=$GATE_REPORT/junit.xml")
        if [ -n "$GATE_BUILD" ]; then args+=("--build=$GATE_BUILD"); fi
        if [ -n "$GATE_IMAGE" ]; then args+=("--image=$GATE_IMAGE"); fi
        if [ -n "$GATE_PLATFORM" ]; then args+=("--platform=$GATE_PLATFORM"); fi
        if [ "$GATE_FAIL_UNDECIDED" = true ]; then args+=(--fail-undecided); fi
        while read -r line; do if [ -n "$line" ]; then args+=("--threshold=$line"); fi; done <<<"$GATE_THRESHOLDS"
        args+=(--)
        while read -r line; do if [ -n "$line" ]; then args+=("$line"); fi; done <<<"$GATE_FILES"

        node "$GATE_TOOL/bin/run.js" gate "${args[@]}"

    - name: Keep the report
      if: ${{ !cancelled() }}
      uses: actions/upload-artifact@v6
      with:
        name: ${{ inputs.artifact }}
        path: ${{ runner.temp }}/sddf-bench
        if-no-files-found: ignore
