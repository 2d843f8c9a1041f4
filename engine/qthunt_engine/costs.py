"""The fitted costs of the engine, in nominal seconds.

Plans rest on these and never on a clock, so that a seed repeats a search and all workers cut a proof into the same
steps. `warmup.pace` turns them into the seconds of the machine at hand, and benchmarks/proofs.py prints how well they
forecast whole proofs. A figure whose comment gives no method is an estimate, for which no measurement is on record.
"""

# Enumeration and sampling
COLUMN_SECONDS = 0.7e-9  # one column of a prefix against 512 suffixes; benchmarks/kernel.py times that loop
WORD_COLUMNS, TALLY_COLUMNS = 8, 60  # what a comparison costs besides, in columns; what counting by weight adds
HIT_SECONDS = 4.5e-7  # weighing and naming one light word
SETUP_SECONDS, SETUP_SYMBOL, SETUP_ROW_SYMBOL = 2e-6, 4e-9, 2e-11  # an elimination, each symbol, and that for each row
ROUND_TABLES, SCAN_TABLES = 200, 400  # the tables of a sampling round and of a scan, in words for each root of theirs
WINDOW_SECONDS = 6e-5  # the Python around one scan, or one part of a weight count
KRAWTCHOUK_SECONDS = 1e-6  # one term of the MacWilliams identities

# Stern's search in `screening`, from timing passes on random codes with k from 40 to 150
SUM_SECONDS, PAIR_SECONDS, KEY_SECONDS = 1e-8, 5e-9, 2e-9  # listing a sum; comparing two; one column of a key
SHORT_ROUNDS_SLOWER = 4.0  # than `plan_sampling` counts, on the same codes

# The join's lists. A least-squares fit, in relative error, to the times of 225 parts from the proofs of
# benchmarks/proofs.py, on a shared Ice Lake Xeon.
PART = 6e-4  # the Python around one part, and its tables
ENTRY, ENTRY_WORD = 3.6e-9, 0.3e-9  # dealing one pattern, and each word of its row
CACHE_BYTES, BEYOND_CACHE = 7e5, 1.6e-9  # larger buckets cost up to so much more for each word
LISTS = 4e-8  # times the root of patterns by look-ups: making the short lists, and finding runs in them
CACHED_ROOT, LONG_LISTS = 1.5e5, 3e-7  # the same, for what the root has above this: such lists leave the cache
TABLE = 2e-7  # an upper syndrome, whether or not anything has it
# Its pairs. From timing these loops on an AMD EPYC with AVX2, scaled by the ratio that the lists' costs have there.
SLICE, TILE_ENTRY = 2.5e-7, 1.2e-9  # making half a tile: each word of the rows, and each entry
COMPARISON, COLUMN = 1.5e-9, 0.32e-9  # one prefix against half a tile, and each column of that
SURVIVOR, OFFER = 1.5e-8, 1.4e-6  # comparing two whole rows (an estimate); rebuilding and weighing their word
# Its plans
ROUGH_PARTS, ROUGH_ENTRY = 5, 1.6e-8  # chosen so that the rough times match the planned ones
JOIN_ERROR = 1.3  # a rough time is seldom too high by more than this factor
JOIN_SECONDS = 4e-3  # no join is quicker, with its planning
LEAST_PLANNING, PLANNING_SHARE, MOST_PLANNING = 4e-4, 0.02, 3e-3  # of one window; it grows with the window's time

# Connected clusters, from timing them on bivariate bicycle codes
CLUSTER_SECONDS, CHECKS_SECONDS = 8e-9, 1e-9  # trying one cluster, and each 64 checks of that

# The independent sampler, from timing rounds on catalogue codes on a core with AVX-512
VECTOR_SUM, SYMBOL, HASHED, PAIR, ORBIT = 1.5e-9, 0.8e-9, 9e-9, 4e-9, 3e-6  # the last three: an entry, two, a hit
SHUFFLED, PAIR_VECTOR = 5e-9, 1e-9  # each column of a new information set; each 64 symbols of a pair
SAMPLER_CACHE_BYTES, OUT_OF_CACHE = 1 << 20, 2.5  # larger lists are slower by this factor

# The second route
PLANE_SECONDS = 7e-11  # one bit of up to 64 symbols of a word
ELIMINATION_SECONDS = 5e-9  # one symbol of one row operation in numpy, timed on a [600,300] code
