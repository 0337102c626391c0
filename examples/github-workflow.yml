# Copy this to .github/workflows/performance.yml. Put the repository and commit that you take sddf-bench from in place
# of OWNER and COMMIT, and give your own file and build command.
name: Performance

on: pull_request

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      # Install whatever your build needs here, outside the repository.
      - uses: OWNER/sddf-bench@COMMIT
        with:
          files: build/echo_server.system
          build: make build/echo_server.system
