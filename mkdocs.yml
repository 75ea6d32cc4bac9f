site_name: pilefe
site_description: Finite elements for piles on nonlinear soil springs
use_directory_urls: false  # so that the pages open from a folder, with no server

theme:
  name: readthedocs
  highlightjs: false  # it would come from another host; Pygments colours the code instead
  navigation_depth: 2
extra_css: [manual.css]

hooks: [docs/hooks.py]
exclude_docs: |
  *.py
  __pycache__/
not_in_nav: /files/

markdown_extensions:
  - codehilite: { guess_lang: false, noclasses: true, nobackground: true }

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - Overview: index.md
      - tutorial.md
      - signs.md
      - limits.md
      - from-lpile.md
  - Describe a pile:
      - case-file.md
      - curves.md
      - slopes.md
      - site-tables.md
      - site-logs.md
      - yielding.md
      - cycles.md
      - groups.md
      - three-dimensions.md
  - Analyse:
      - results.md
      - design.md
      - pushover.md
      - time.md
      - time-method.md
      - records.md
      - impedance.md
      - hand-offs.md
      - studies.md
      - load-tests.md
      - fitting.md
      - plots.md
      - paraview.md
  - Extend:
      - extending.md
      - own-elements.md
      - own-beams.md
      - framework.md
  - Judge the answers:
      - theory.md
      - element-matrices.md
      - path-controls.md
      - method.md
      - validation.md
      - field-tests.md
      - cross-check.md
      - performance.md
  - Reference:
      - keys.md
      - models.md
      - commands.md
      - api.md
