"""The largest input that is accepted. Each is far above real use, and is checked before anything is allocated."""

FILE_BYTES = 5_000_000
LAYERS = 5_000
ROWS = 500
POSITIONS = 500  # piles in a spatial group
GROUP_ELEMENTS = 200_000  # in one pile of each row, added up
SPACE_ELEMENTS = 40_000  # the same in a spatial group, where each takes about 80 kB
SECTIONS = 1_000
POINTS = 200  # each of: springs, props, and one stage's point loads or line loads
STAGES = 25_000  # with cycles written out
STEPS, ALL_STEPS = 10_000, 1_000_000  # asked for in one stage, and in all
STAGES_IN_TIME = 50  # each may keep 40 MB of profiles and histories
TIME_STEPS = 200_000  # in one of those
# Each is a load whose shape is kept at every point of the pile. They are counted over all stages.
SOIL_MOVEMENTS, FREE_FIELD_DEPTHS = 1_000, 500
FITTED_STAGES = 1_000
ELEMENTS = 10_000
ELEMENT_STEPS = 20_000_000  # elements times steps, in one stage, or in all if every step is kept
# Springs with hysteresis and fibres keep their state at every step too, in each element, layer and section.
HYSTERESIS_STEPS = 500_000
YIELDING_STEPS = 100_000
DEPTH = 10_000.0  # m
