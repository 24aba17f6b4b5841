# The manual as a site: `make docs`. tools/docs/hooks.py adds the examples, and any page of a
# section's folder that is not listed here.
site_name: Lobatto
site_dir: build/site
strict: true
use_directory_urls: false # so that the pages also open straight from the disk
hooks: [tools/docs/hooks.py]

theme:
  name: material
  custom_dir: tools/docs/theme
  font: false # the theme would fetch its fonts from the network
  features: [navigation.top]

extra:
  generator: false
  katex: !ENV [KATEX, /usr/share/javascript/katex]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}
  - toc:
      permalink: true
      # The anchors of GitHub and GitLab, so that one link serves there and here.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/tutorial.md
  - How-to:
      - how-to/install.md
  - Reference:
      - reference/session.md
  - Methods:
      - methods/methods.md
  - Examples:
      - examples/README.md
  - DEVELOPERS.md
