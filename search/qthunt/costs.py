"""The fitted figures of the search: nominal seconds, and the corrections that forecasts need.

Nominal seconds are counted from a model and never read from a clock, so that a seed repeats a search. A figure whose
comment gives no method is an estimate, for which no measurement is on record. The costs of the kernels themselves stand
in `qthunt_engine.costs`.
"""

# The planner's forecasts
TRUST = 0.6  # forecasts of a gap err both ways, so only this power of the work that a gap implies is believed
DUDS = 10.0  # about one family in this many comes up to its forecast; `Calibration` corrects it as a run goes
SURVEY_SECONDS = 0.08  # the mean in a campaign
BUILDING_SECONDS = 1.0  # to a candidate near a record: about one in two gives one, after half a second
REBUILDING_SECONDS = 2e-3  # making a code from its recipe, and setting up its proof
# The log of the join's seconds is linear in these terms. It is a least-squares fit to the engine's planned times, on
# 600 random shapes just above the table with proofs from 0.05 s to six hours. Its standard error is a factor of 1.6.
JOIN_BY_WINDOW = 0.806  # the log of the messages on one information set
JOIN_BY_WINDOW_AND_RATE = -0.266  # that times the rate
JOIN_BY_RATE = -1.66
JOIN_BY_INDEX = 0.625  # the log of the number of blocks
JOIN_BY_FIELD = -0.79  # the log of q
JOIN_CONSTANT = -16.4
# The sieve's rate, and its gain from further blocks, are fitted to trials of the published families.
SIEVE_RATE = 2e8  # candidates a second, on a small code
SIEVE_SLOWING, SIEVE_SLOWING_TWO_BLOCKS = 1e4, 3e4  # for each second that enumerating the light messages would take
STEERING_GAIN = 0.9  # off the gap, for each block beyond two, since each step builds on the last
STEERING_LOSS, STEERING_ENDS = 0.3, 14  # with many blocks that gain falls again, by so much a block, to nothing here
EASING_START, EASING_A_BLOCK, MOST_EASING = 1.05, 0.035, 0.5  # the share of the offenders that the sieve must avoid
PLAIN_DRAW_SECONDS = 1e-4  # one draw, apart from its sampling
DIVISIBLE_HANDICAP = 1.5  # on the offenders of a self-orthogonal family, which has fewer members to try
LEAST_GAP_SHARE = 0.1  # of the offenders; it keeps easy families in their order
PASS_SECONDS, SUMS_A_PASS = 2e-5, 3.5  # a pass on the parity checks: its start, and its time in sums for each sum

# Building on a code
LIFTING_SECONDS = 3e-4  # listing what each light word lacks
POSITION_STEP_SECONDS = 4e-5  # one step in choosing positions to puncture or shorten

# Surveys
MODULE_SECONDS = 3e-3  # the forecast of one module
FAMILY_SECONDS = 1e-4  # rating one family
PLACE_HANDICAP = 0.08  # the share by which each better module of the same kind of family adds to the offenders

# Trials
SETUP_SECONDS = 5e-3  # making the spaces of a family
ORTHOGONAL_SETUP_FACTOR = 10  # a self-orthogonal family first needs a birthday search
FORECAST_ERROR = 5.0  # by how much, as a log, `Substitution.expected_successes` usually promises too much

# Sampling and screening
SLOWER = 4.0  # than `plan_sampling` counts, in short rounds; timed on random codes with k from 40 to 150
SAMPLE_CALL_SECONDS = 5e-5  # the Python around one call of the sampler
SCREEN_BATCH_SECONDS = 5e-4  # the Python around one batch of draws
DRAW_SECONDS = 3e-11  # one draw, for each symbol of a space's basis
# The planner discounts a gap, as the sieve's are noisy and flattering. That of screening is measured, so it is
# stretched to make up for that. If a draw should have won by now, some offender is hard to avoid, or the family has few
# members, and the gap grows again.
GAP_STRETCH, OVERDUE_STRETCH, GAP_OFFSET = 1.5, 2, 3

# The sieve and its lists
STEP_SECONDS = 5e-4  # the Python in making or using a list
SIEVE_CALL_SECONDS = 1e-4  # the Python around one batch
LACKING_SLOWER = 1.5  # weighing whole blocks, against the sieve's time for a column
LISTED_SHARE = 0.85  # of the offenders within a list's weights, those that its sampling catches
STUBBORN_COST = 8  # in offenders, of a word that offends with every probe

# Single columns
COLUMN_STEP_SECONDS = 2e-4  # the Python in replacing one column
LOG_COLUMNS_TRIED = 16.0  # the log of the number of columns that one attempt tries
FURTHER_COLUMN_SHARE = 0.3  # what each column after the first adds to the cost that a search can pay


def weight_matrix_seconds(messages: int, orbits: float) -> float:
    """Listing the orbits of all messages, and weighing each on each block."""
    return 2e-7 * messages + 8e-9 * orbits * orbits


def walk_step_seconds(blocks: int) -> float:
    """What to expect of one step in a weight matrix of so many blocks."""
    return 5e-7 + 2e-9 * blocks + 2e-12 * blocks * blocks


def walk_seconds(blocks: int, steps: int, rows: int) -> float:
    """What a walk in a weight matrix took, given the rows of the matrix that it read."""
    return 2e-4 + steps * (2e-7 + 1e-9 * blocks) + rows * blocks * 2e-11


# Codes with a group. A good family has fewer than nine offenders. The chance of one, and the factors for it, follow a
# Poisson regression of good families and of records on 11,116 surveys of campaigns, with 201,097 cells.
GOOD_FAMILY_CHANCES = (0.1, 0.3, 0.5, 0.9), (0.025, 0.07, 0.05, 0.02)  # some rates, and the chance of one cell there
RARER = 0.25  # what each offender of the forecast takes off its log
SPLITTING_SECONDS = 2.5e-4  # into submodules, for each position; the mean of 936 surveys
SUBSTITUTION_ODDS = 0.04, 0.1, 0.5, 0.5, 1.5  # where the substitution x -> e x^u has order 1, 2, 3, 4, and more
STABILISER_DECLINE, EVEN_STABILISER_ODDS = 3.0, 0.1  # a stabiliser's order to this power divides the chance
STABILISED_ODDS = 0.03  # of a typical group that has one
MODULAR_ODDS, COPIES_ODDS = 0.7, 0.03  # over the power of the characteristic in the order; for a repeated long orbit
# These were chosen to even out the records a survey, in campaigns of 8,878 linear and 571 qubit surveys:
CYCLIC_ODDS, ONE_BLOCK_ODDS, TAIL_ODDS = 6.0, 0.04, 0.6  # of a shift under a constraint, for each block; each column
BODY_ODDS, UNTRIED_BODY_ODDS = (0.05, 3.0), 0.25  # with short orbits, if the long ones alone had no family, or had one
SURVEY_DECLINE = 4.0  # survey number i of a group has the chances of the first over i to this power
# Estimates:
FOUND_OFFENDERS, FOUND_SHARE = 2.5, 0.85  # a good family has so many, and this share of the forecast
PROBE_DRAWS = 20  # the time of a survey for one cell, in draws of a trial
USUAL_OFFENDERS = 5.0  # of a family that is tried
SHORTAGE_COST = 1.5  # offenders, for each unit by which the log of a family's size falls short of its offenders
FLATTERY = 0.5  # offenders by which the best of a survey's counts is too low
CANDIDATE_DRAWS = 100  # the time of looking closely at a draw that passes, and of writing its recipe
IN_VAIN = 1.5  # what a second of trials without a find adds to the time to one in that cell; in that family, twice that
MEMBER_SECONDS, MOVE_SECONDS = 1e-4, 4e-11  # one draw: the Python, and each of its k n n multiplications
SHAPE_SECONDS = 1e-4  # choosing a submodule
RECIPE_SECONDS = 0.05  # writing a code as a quasi-twisted one
