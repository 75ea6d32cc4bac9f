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
  - Overview: index.md
  - Tutorials:
      - tutorial.md
      - from-lpile.md
      - own-curves.md
      - own-elements.md
      - own-beams.md
  - How to describe a foundation:
      - case-file.md
      - ground.md
      - curves.md
      - slopes.md
      - site-tables.md
      - site-logs.md
      - axial.md
      - yielding.md
      - groups.md
      - three-dimensions.md
  - How to analyse it:
      - load-cases.md
      - design.md
      - length.md
      - pushover.md
      - capacity.md
      - stiffness.md
      - modes.md
      - cycles.md
      - time.md
      - records.md
      - impedance.md
      - sweeps.md
      - monte-carlo.md
      - sensitivity.md
      - load-tests.md
      - uplift.md
      - fitting.md
  - How to use the results:
      - results.md
      - report.md
      - plots.md
      - paraview.md
      - exports.md
      - cross-check.md
  - How to extend pilefe:
      - extending.md
      - framework.md
      - model-stages.md
      - space-frames.md
      - piles-in-a-model.md
  - Theory and validation:
      - theory.md
      - element-matrices.md
      - path-controls.md
      - method.md
      - yielding-method.md
      - time-method.md
      - validation.md
      - field-tests.md
      - performance.md
  - Reference:
      - signs.md
      - limits.md
      - tables.md
      - output.md
      - keys.md
      - models.md
      - commands.md
      - api.md
