# This workflow has not been run. The tests have run only on Linux, and some of them use signals, named pipes and file
# modes, so expect the first runs on Windows and macOS to find faults in the tests as well as in the package.
name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    # On Windows this puts Git's bash, which the tests start, before WSL's.
    shell: bash

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          # The tests bring the oldest and the newest Node with them.
          node-version: 20
      - run: npm test
      - run: npm run test:wide

  runners-and-command:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - run: npm run test:packed
