name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  check:
    name: Node.js ${{ matrix.node }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    container:
      # .ci/run installs Debian's packages. Ubuntu's chromium is only a way to its snap.
      image: node:${{ matrix.node }}-bookworm
      # Tests kill processes and wait for their children to go, which takes a first process that reaps orphans.
      # PostgreSQL and Chromium need more shared memory than Docker's 64 MB.
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: .ci/run
