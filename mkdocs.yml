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
      - tutorials/gmsh.md
      - tutorials/python-tutorial.md
  - How-to:
      - how-to/install.md
      - how-to/pre-import.md
      - how-to/pre-select.md
      - how-to/pre-forms.md
      - how-to/units.md
      - how-to/running.md
      - how-to/trust.md
      - how-to/paper-figure.md
      - how-to/troubleshooting.md
      - how-to/checkpoints.md
      - how-to/sweeps.md
      - how-to/user-routines.md
      - how-to/clusters.md
      - how-to/nek5000.md
      - how-to/convert.md
  - Reference:
      - reference/glossary.md
      - reference/session.md
      - reference/statements.md
      - reference/numbers.md
      - reference/physics.md
      - reference/time-step.md
      - reference/steady.md
      - reference/verdict.md
      - reference/bounds.md
      - reference/moving.md
      - reference/vessels.md
      - reference/tissue.md
      - reference/mesh.md
      - reference/nek.md
      - reference/neksweep.md
      - reference/pre.md
      - reference/pre-window.md
      - reference/post.md
      - reference/post-quantities.md
      - reference/post-figures.md
      - reference/post-3d.md
      - reference/post-window.md
      - reference/windows.md
      - reference/commands.md
      - reference/python.md
      - reference/library.md
      - reference/routines.md
      - reference/nek5000-files.md
      - reference/files.md
      - reference/checkpoint-files.md
      - reference/input.md
  - Methods:
      - methods/methods.md
      - methods/validation.md
      - methods/performance.md
      - methods/nek5000-examples.md
      - methods/architecture.md
  - Examples:
      - examples/README.md
  - DEVELOPERS.md
