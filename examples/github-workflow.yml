# Copy this to .github/workflows/performance.yml. Put the repository and commit that you take sddf-bench from in place
# of OWNER and COMMIT, and give your own file and build command.
name: Performance

on:
  pull_request:
    types: [opened, synchronize, reopened, labeled, unlabeled]

permissions:
  contents: read
  pull-requests: write # Only for the comment. A fork's pull request does not get it, and has the job's summary.

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      # Install whatever your build needs here, outside the repository.
      - uses: OWNER/sddf-bench@COMMIT
        id: gate
        with:
          files: build/echo_server.system
          build: make build/echo_server.system
          # A maintainer takes a trade by putting this label on the pull request.
          accept: ${{ contains(github.event.pull_request.labels.*.name, 'accept-cpu') && 'cpu' || '' }}
      - name: Comment on the pull request
        if: ${{ !cancelled() && steps.gate.outputs.markdown && !github.event.pull_request.head.repo.fork }}
        continue-on-error: true
        env:
          GH_TOKEN: ${{ github.token }}
          PULL_REQUEST: ${{ github.event.pull_request.html_url }}
          VERDICT: ${{ steps.gate.outputs.markdown }}
        run: gh pr comment "$PULL_REQUEST" --body-file "$VERDICT" --edit-last --create-if-none
