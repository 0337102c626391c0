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
    description: The branch or commit to hold the change against. On a branch's first push, the default branch.
    default: ${{ github.base_ref || github.event.merge_group.base_sha || github.event.before }}
  working-directory:
    description: The folder of the checkout that the files and the build are relative to.
    default: .
  image:
    description: The image for QEMU that the build writes, to count its instructions too.
    default: ''
  elf:
    description: Folders with the image's ELF files or the kernel's sel4.elf, one on each line, if they are not beside the image.
    default: ''
  udp-port:
    description: The UDP port of a server of your own in the image.
    default: ''
  tcp-port:
    description: The TCP port of a server of your own in the image.
    default: ''
  request:
    description: A file whose bytes are each request to that server.
    default: ''
  platform:
    description: The board whose CPU is estimated from the counts.
    default: ''
  thresholds:
    description: How much worse matters, as in cpu=5, one on each line.
    default: ''
  accept:
    description: The metrics whose regressions do not fail, as in cpu, one on each line.
    default: ''
  plugin:
    description: The files of Tx policies to load, one on each line. Their code is run.
    default: ''
  set:
    description: Settings to override, as in traffic.samples=20000, one on each line.
    default: ''
  fail-undecided:
    description: Whether a change that was not judged fails too.
    default: 'false'
  artifact:
    description: The name under which the report is kept. By default, a new one for each use.
    default: ''

outputs:
  verdict:
    description: passed, undecided, failed or error.
    value: ${{ steps.judge.outputs.verdict }}
  markdown:
    description: The file that has the verdict as Markdown.
    value: ${{ steps.judge.outputs.markdown }}
  report:
    description: The folder that has the whole report.
    value: ${{ steps.judge.outputs.report }}

# Inputs reach the scripts only through their environment, so none is ever read as shell text.
runs:
  using: composite
  steps:
    - name: Name this version of sddf-bench
      id: tool
      shell: bash
      env:
        GATE_TOOL: ${{ github.action_path }}
      run: |
        source "$GATE_TOOL/action/tool.sh"
        set_output key "$(tool_key)"
        set_output folder "$(cd "$GATE_TOOL" && pwd)"

    - name: Restore its installation
      uses: actions/cache@v5
      continue-on-error: true
      with:
        key: ${{ steps.tool.outputs.key }}
        path: |
          ${{ steps.tool.outputs.folder }}/node_modules
          ${{ steps.tool.outputs.folder }}/dist

    - name: Judge the change
      id: judge
      shell: bash
      env:
        GATE_TOOL: ${{ github.action_path }}
        GATE_TEMP: ${{ runner.temp }}
        GATE_FILES: ${{ inputs.files }}
        GATE_BUILD: ${{ inputs.build }}
        GATE_BASE: ${{ inputs.base }}
        GATE_DIRECTORY: ${{ inputs.working-directory }}
        GATE_IMAGE: ${{ inputs.image }}
        GATE_ELF: ${{ inputs.elf }}
        GATE_UDP_PORT: ${{ inputs.udp-port }}
        GATE_TCP_PORT: ${{ inputs.tcp-port }}
        GATE_REQUEST: ${{ inputs.request }}
        GATE_PLATFORM: ${{ inputs.platform }}
        GATE_THRESHOLDS: ${{ inputs.thresholds }}
        GATE_ACCEPT: ${{ inputs.accept }}
        GATE_PLUGIN: ${{ inputs.plugin }}
        GATE_SET: ${{ inputs.set }}
        GATE_FAIL_UNDECIDED: ${{ inputs.fail-undecided }}
        GATE_ARTIFACT: ${{ inputs.artifact }}
      run: bash "$GATE_TOOL/action/judge.sh"

    - name: Keep the report
      if: ${{ !cancelled() && steps.judge.outputs.report }}
      uses: actions/upload-artifact@v6
      with:
        name: ${{ steps.judge.outputs.artifact }}
        path: ${{ steps.judge.outputs.report }}
