# To publish the site, choose "GitHub Actions" as the source under Settings > Pages.
name: reproduce

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  quick:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Compare Figs. 1-3 and Table 1 with the record
        run: ./reproduce verify_replication
      - name: Lint, types and the quick tests
        run: ./check

  full:
    if: github.ref == 'refs/heads/main' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04 # it has Google Chrome, whose sandbox works there, and chromedriver
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # a test installs the package from this clone
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v3 # for .ci/conda
      - name: Regenerate the results, compare them with the record, and run every test
        run: .ci/run
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }} # results that drifted are the ones to look at
        with:
          name: results
          path: results/
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: snakemake-logs
          path: .snakemake/log/
          include-hidden-files: true
      - uses: actions/upload-pages-artifact@v5
        with:
          path: results/ # index.html, and every file that a page or a caption points to

  deploy:
    if: github.ref == 'refs/heads/main'
    needs: full
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
