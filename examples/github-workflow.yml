# Copy this to .github/workflows/performance.yml. It expects sddf-bench in package.json's devDependencies.
# Replace BUILD and SYSTEM with the command that writes your .system file, and that file's path.
name: Performance

on: pull_request

permissions:
  contents: read

env:
  BUILD: make build/echo_server.system
  SYSTEM: build/echo_server.system

jobs:
  compare:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.event.pull_request.base.sha }}
          path: base
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - uses: actions/cache@v5
        with:
          path: ~/.cache/sddf-bench
          key: sddf-bench-${{ github.sha }}
          restore-keys: sddf-bench-
      - run: npm ci
      - name: Build the system description on both sides
        run: |
          $BUILD
          (cd base && $BUILD)
      - name: Simulate both
        run: |
          npx sddf-bench run "base/$SYSTEM" --out performance/before --no-charts
          npx sddf-bench run "$SYSTEM" --out performance/after
      # The verdict, and the PD settings that changed, also appear in the job's summary.
      - name: Compare
        run: npx sddf-bench compare performance/before/results performance/after/results --out performance
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: performance
          path: performance
