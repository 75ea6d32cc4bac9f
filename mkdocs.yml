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
      - tutorials/first-pile.md
      - tutorials/from-lpile.md
      - tutorials/own-curves.md
      - tutorials/own-elements.md
      - tutorials/own-beams.md
  - How to describe a foundation:
      - how-to/case-file.md
      - how-to/ground.md
      - how-to/curves.md
      - how-to/slopes.md
      - how-to/site-tables.md
      - how-to/site-logs.md
      - how-to/axial.md
      - how-to/yielding.md
      - how-to/groups.md
      - how-to/three-dimensions.md
      - how-to/spatial-groups.md
  - How to analyse it:
      - how-to/load-cases.md
      - how-to/design.md
      - how-to/length.md
      - how-to/pushover.md
      - how-to/capacity.md
      - how-to/stiffness.md
      - how-to/modes.md
      - how-to/cycles.md
      - how-to/time.md
      - how-to/records.md
      - how-to/suites.md
      - how-to/impedance.md
      - how-to/sweeps.md
      - how-to/monte-carlo.md
      - how-to/sensitivity.md
      - how-to/load-tests.md
      - how-to/uplift-tests.md
      - how-to/uplift-capacity.md
      - how-to/fitting.md
  - How to use the results:
      - how-to/results.md
      - how-to/report.md
      - how-to/plots.md
      - how-to/viewer.md
      - how-to/paraview.md
      - how-to/exports.md
      - how-to/cross-check.md
  - How to extend pilefe:
      - how-to/extending.md
      - how-to/framework.md
      - how-to/model-stages.md
      - how-to/space-frames.md
      - how-to/model-meshes.md
      - how-to/piles-in-a-model.md
  - Theory:
      - theory/equations.md
      - theory/element-matrices.md
      - theory/path-controls.md
      - theory/mesh.md
      - theory/yielding-method.md
      - theory/time-method.md
      - theory/cross-check-methods.md
      - theory/load-test-method.md
      - theory/papers.md
  - Validation:
      - validation/published.md
      - validation/other-programs.md
      - validation/field-tests.md
      - validation/performance.md
  - Reference:
      - reference/signs.md
      - reference/limits.md
      - reference/tables.md
      - reference/output.md
      - reference/keys.md
      - reference/models.md
      - reference/commands.md
      - reference/api.md
