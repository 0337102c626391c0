# Copy this to .github/workflows/performance.yml. It expects sddf-bench in package.json's
# devDependencies, specs in specs/, and their results/ committed as the baseline.
name: Performance

on: pull_request

permissions:
  contents: read

jobs:
  compare:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/cache@v4
        with:
          path: ~/.cache/sddf-bench
          key: sddf-bench-${{ hashFiles('package-lock.json', 'specs/**') }}
          restore-keys: sddf-bench-
      - run: npm ci
      - run: npx sddf-bench run specs --out current
      # The verdict also appears in the job's summary.
      - run: npx sddf-bench compare results current/results --out current --junit current/junit.xml
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: performance
          path: current
