# A campaign against each version of SQL Server, in shards; see docs/campaigns.md.
# It runs once the repository has the variable ACCEPT_EULA, set to Y, to accept the licence of SQL Server.
# The detection benchmark needs no server, and runs beside it.
name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      seed:
        description: The seed; by default the number of the run
      time:
        description: How long each shard runs, up to 5h
        default: 1h

permissions:
  contents: read

env:
  SEED: ${{ inputs.seed || github.run_number }}
  TIME: ${{ inputs.time || '1h' }}

jobs:
  build:
    if: vars.ACCEPT_EULA == 'Y'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - run: cargo build --locked --release
      - uses: actions/upload-artifact@v4
        with:
          name: xqdiff
          path: target/release/xqdiff
          retention-days: 1

  fuzz:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 350
    strategy:
      fail-fast: false
      matrix:
        version: ["2022", "2025"]
        shard: [1/4, 2/4, 3/4, 4/4]
    env:
      ACCEPT_EULA: ${{ vars.ACCEPT_EULA }}
      MSSQL_VERSION: ${{ matrix.version }}-latest
      SHARD: ${{ matrix.shard }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: xqdiff
          path: bin
      - name: Make up a password for this container
        run: |
          password="Aa1-$(openssl rand -hex 16)"
          echo "::add-mask::$password"
          echo "MSSQL_SA_PASSWORD=$password" >> "$GITHUB_ENV"
      - run: docker compose up --detach --wait
      - name: Run the shard
        # Status 1 means findings, which the merged report is left to judge.
        run: |
          chmod +x bin/xqdiff
          known=()
          if [ -e "known/$MSSQL_VERSION.toml" ]; then known=(--known "known/$MSSQL_VERSION.toml"); fi
          bin/xqdiff fuzz --target mssql --seed "$SEED" --time "$TIME" --shard "$SHARD" --out shard "${known[@]}" || [ $? = 1 ]
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.version }}-${{ strategy.job-index }}
          path: shard/campaign.json
          retention-days: 7

  report:
    needs: [build, fuzz]
    if: ${{ !cancelled() && needs.build.result == 'success' }}
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        version: ["2022", "2025"]
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: xqdiff
          path: bin
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-${{ matrix.version }}-*
          path: shards
      - name: Merge the shards
        run: |
          chmod +x bin/xqdiff
          status=0
          bin/xqdiff merge shards/* --out report > report.txt || status=$?
          cat report.txt
          sed 's/^/    /' report.txt >> "$GITHUB_STEP_SUMMARY"
          exit $status
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: report-${{ matrix.version }}
          path: report

  detection:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - run: cargo run --locked --release --example detection
