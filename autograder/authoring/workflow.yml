# Publishes the built site, and nothing else of this repository, to GitHub Pages.
# Under Settings, Pages, set the source to "GitHub Actions".
name: Publish the book

on:
  push:
    branches: [main, master]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install .github/heatlab/*.whl
      - run: python -m autograder book
      - uses: actions/upload-pages-artifact@v3
        with:
          path: book/_build/html
      # Colab and Binder read notebooks from a public repository. To keep a copy of the site in
      # one, set the variable BOOK_REPOSITORY to OWNER/NAME, and the secret BOOK_DEPLOY_KEY.
      - if: vars.BOOK_REPOSITORY != ''
        uses: peaceiris/actions-gh-pages@v4
        with:
          external_repository: ${{ vars.BOOK_REPOSITORY }}
          deploy_key: ${{ secrets.BOOK_DEPLOY_KEY }}
          publish_branch: gh-pages
          publish_dir: book/_build/html

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
