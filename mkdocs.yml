# The manual: `make docs`. A study's own site is set up in site/mkdocs.yml.
site_name: Capsize Atlas
site_description: A Snakemake workflow for capsize-probability atlases and heavy weather guidance
site_dir: build/manual # MkDocs empties this folder, and its default, site/, holds source
strict: true
use_directory_urls: false # so that it opens from a disk
hooks: [tools/manual_hooks.py]

nav:
  - Home:
      - index.md
      - What has been validated: validation.md
      - glossary.md
  - Naval architect:
      - Tutorial: tutorial.md
      - Tutorial, with no runs: from-nothing.md
      - The example study: repository/config/README.md
      - building.md
      - doubts.md
      - Criteria and risk: risk.md
      - Limits on sea and GM: limits.md
      - Criteria on rolls: rolls.md
      - Planning runs: planning.md
      - Campaigns: campaign.md
      - Steep waves: steep-waves.md
      - simulator.md
  - Officer:
      - guidance.md
      - passage.md
      - site.md
  - Reviewer:
      - audit.md
      - model.md
      - theory.md
      - theory/sea.md
      - theory/estimators.md
  - Developer:
      - repository/CONTRIBUTING.md
      - workflow.md
      - performance.md
  - Reference:
      - Commands: commands.md
      - Config: config.md
      - python-api.md
      - File formats:
          - Overview: formats.md
          - sources.md
          - archives.md
          - histories.md
          - buoys.md
          - sea-tables.md
          - forecasts.md
          - atlas.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # web fonts need a network
  favicon: assets/icon.svg
  logo: assets/icon.svg
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: blue grey
      toggle: {icon: material/weather-night, name: Switch to the night theme}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: blue grey
      toggle: {icon: material/white-balance-sunny, name: Switch to the day theme}

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            show_source: false
            show_signature_annotations: true
            separate_signature: true
            members: false

markdown_extensions:
  - attr_list
  - tables
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences

extra_css: [manual.css]

extra:
  generator: false
  polyfills: [assets/vendor/iframe-worker.js] # search on file://
