"""The largest inputs that sweep accepts. Each is checked before the memory for it is taken."""

GRID_FILE_BYTES = 20_000_000
FIELD_FILE_BYTES = 1_000_000_000  # after unzipping too; EGM2008 to degree 2190 is a quarter of it
LINE_CHARACTERS = 1_000_000
FILE_DEGREE = 5000
ZONAL_DEGREE = 1500  # beyond these two, the seeds of the recursions in theory/expansion can underflow
TESSERAL_DEGREE = 600
AXIS_LENGTH = 10**7
SETS = 1000
POINTS = 10**12
CSV_ROWS = 5_000_000
ROOTS = 1000
DAYS = 365_250
ORBIT_FILE_BYTES = 50_000_000  # the whole satellite catalogue, as JSON
AIR_FILE_BYTES = 20_000_000  # of space weather, or of an atmosphere
AIR_ROWS = 10_000
EPHEMERIS_ROWS = 5_000_000
TERRAIN_DAYS = 36_525
BURNS = 100_000
HOLD_DAYS = 18_263
HOLD_BURNS = 3000
SAMPLES = 100_000
CRAFT = 100
CONTACT_DAYS = 36_525
DATES = 100_000
CYCLE_DAYS = 1000
CYCLES = 50_000
