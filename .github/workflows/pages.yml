# Publishes the site. In the repository's settings, set Pages > Source to "GitHub Actions".
# For launch links, add the repository variables COURSE_REPOSITORY and, optionally, COURSE_HUB.
name: Publish the course

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

concurrency:
  group: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - run: >
          python run.py build --out site --pyodide download
          --repository "$REPOSITORY" --branch "$GITHUB_REF_NAME" --jupyterhub "$HUB"
        env:
          REPOSITORY: ${{ vars.COURSE_REPOSITORY }}
          HUB: ${{ vars.COURSE_HUB }}
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site
      - id: deployment
        uses: actions/deploy-pages@v4
