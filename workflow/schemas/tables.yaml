# What each CSV file of the results holds. docs/tables.md and the report are made from this file.
# A column of errors.csv is not listed again. `like` names a table with the same columns.

errors.csv:
  about: A row for each solver run. The folder errors/ has the same rows by study.
  columns:
    study: the run file's folder under `runs/`
    point: the run file's name
    scheme: the scheme's name
    case: the name of the contract and market, where a study has several
    variant: what a study varies besides the scheme and the grid
    variation: the other fair choice that a run of a study `NAME_varied` makes; otherwise empty
    payoff: the payoff's name
    strikes: its strikes, parted by spaces
    exercise: "`european` or `american`"
    maturity: in years
    spot: the asset's price today, at which the grid has a node
    rate: the interest rate
    dividend: the dividend yield; empty for two assets
    volatility: σ; empty in Heston's model and for two assets
    cash: what was added to the payoff before the run, and taken off after it
    smoothed: whether the payoff was averaged about each node
    courant_requested: C as in the config; where a search chose the grid, its starting point
    lambda2_requested: the same for λ²
    courant: C of the grid, once its steps are whole
    lambda2: λ² of that grid
    dx: the width of a cell in ln S
    dt: the length of a step, in years
    cells: the number of cells; for an Asian option, those of the whole plane
    steps: the number of steps
    peclet: the cell Péclet number, 2Cλ²
    operations: a count of the run's arithmetic
    rms: the root-mean-square error over the grid; for `soil` from the spot up, and for `unsplit` over seven spots
    max_error: the largest error over the same nodes
    error: the paper's measure E, which is `rms / sqrt(steps)`
    delta_error: the largest error in the slope between two nodes
    price: the value at the spot
    reference_price: the same by the reference, which is Black–Scholes–Merton, or Bjerksund–Stensland 1993 for an American option, unless the study has its own
    lowest: the smallest value
    oscillation: the largest rise or fall at the last step that the payoff's shape does not account for
    blew_up: whether the run became unstable; the row is then its last state within bounds
errors/american_converged.csv: {about: The runs of the study american against converged prices., like: errors.csv}
errors/early_exercise_converged.csv: {about: The put without early exercise and as run against exact values., like: errors.csv}
errors/table1_converged.csv: {about: The runs of Table 1 by both procedures against converged prices., like: errors.csv}
errors/table1_exact.csv: {about: The runs of Table 1 in your own experiment against converged prices., like: errors.csv}
errors/monotonicity_worst.csv: {about: The runs of the study monotonicity with the oscillation and the lowest value of their worst step., like: errors.csv}
errors/time_order_changes.csv: {about: Rows whose errors are the change in a solution on halving its time step., like: errors.csv}

claims.csv:
  about: Each claim of the paper with its verdict. It is empty unless the parameters are the paper's.
  columns:
    claim: its number and its words
    where: where the paper makes it
    published: what the paper says
    measured: what we measured
    criterion: the deciding test, with its outcome in brackets for each part of the claim's range
    verdict: "`reproduced`, `partly`, `not reproduced` or `inconclusive`"
    holds_for: for `partly`, the part of the range that holds
    notes: further criteria, which decide nothing
    evidence: the figures and tables that show it
    variations: the number of trials under other fair choices
    unchanged: the trials in which the test and every note have the same outcome as ours
    agreeing: the trials with the same verdict
    criteria: the number of criteria
    steady_criteria: those that no trial changes
    left_out: the variations that changed nothing measured, and so are not counted
tables/variations.csv:
  about: Each claim under each other fair choice.
  columns:
    number: the claim's number
    claim: its words
    ours: its verdict under our choices
    variation: the variation's name
    choice: the kind of choice that it makes differently
    words: what it does differently
    verdict: the verdict in this trial
    turned: the criteria whose outcome changed, with the new outcome
    criteria: the number of criteria
    unchanged_criteria: those that kept their outcome
    measured: what was measured in this trial
tables/sources.csv:
  about: The way back from each figure, table and number of the PDF to its data and its code.
  columns:
    kind: "`figure`, `table` or `number`"
    name: the file of a figure or a table, or the key of a macro in `tables/numbers.tex`
    value: a number as it is printed, or a label such as Table III
    section: the section of the PDF
    context: the words before a number, or what a figure shows
    tables: the table that a caption names, or the one that holds a number or its inputs; empty if in doubt
    runs: the folder of that table's runs, if it is a study's file of errors
    code: the file that computes it, under `workflow/mpdata_replication/`
tables/orders.csv:
  about: The fitted order of every curve. A grid that several requests gave counts once.
  columns:
    study: the file under `errors/` whose rows were fitted
    setting: what is held fixed along the curve
    refined: the column that changes along it
    order_error: the slope of E
    order_rms: the slope of the RMS error
    grids: the number of distinct grids
    standard_error_error: the standard error of `order_error`; empty for two grids
    standard_error_rms: the same for `order_rms`

tables/figures_comparison.csv:
  about: Each value read from the authors' Figs. 1–3, beside ours.
  columns:
    source: "`poster` or `slide`"
    figure: 1, 2 or 3
    courant: C as asked for
    lambda2: λ² as asked for
    spot: in Fig. 1, the node's price
    published: log₂ E in Figs. 2 and 3; in Fig. 1, the numerical less the exact value
    ours: the same from our run
    gap: ours less theirs
    tolerance: how finely the plot can be read, plus in Figs. 2 and 3 the effect of one node
    agrees: whether the gap is within the tolerance
    point: the run's name under `runs/authors/`
tables/table1.csv:
  about: Table 1, unrounded, by the procedure that the config names.
  columns:
    log2_error_c*: log₂ E on the grid of that Courant number
    price: the price on the finest grid
    bs93: Bjerksund and Stensland's approximation
    european: the exact price without early exercise
tables/table1_as_described.csv: {about: Table 1 by the equations that the paper prints., like: tables/table1.csv}
tables/table1_comparison.csv:
  about: Each entry of Table 1 beside the published one.
  columns:
    column: the entry's column in `tables/table1.csv`
    published: the entry as published
    ours: ours, unrounded
    agrees: whether the two print alike
    units_apart: how many units of the last printed digit part them
tables/table1_later.csv: {about: The procedure as run beside the first author's later table., like: tables/table1_comparison.csv}
tables/table1_sensitivity.csv:
  about: How much of Table 1 still matches after one change to the procedure as run.
  columns:
    variant: the change; `standard` is none
    price_shift: the most that a price moves
    log2_error_shift: the most that a log₂ E moves
    lowest_deep_price: the lowest price at the lowest spot
    coarse_gap: the largest distance from a published log₂ E on the coarsest grid
    explains_deep_prices: whether the prices at the lowest spot print as published
    explains_coarse_errors: whether `coarse_gap` is at most 0.1
    prices_equal: how many prices print as published
    errors_equal: how many log₂ E do
reference/converged.csv:
  about: Converged American prices, from QuantLib's QdFpAmericanEngine.
  columns:
    spot: a spot of Table 1, or a node of a grid
    converged: the put's price there
reference/boundary.csv:
  about: The converged exercise boundary of the put in the study american.
  columns:
    time: in years from today
    spot: the price below which the put is exercised

tables/limiter.csv:
  about: The oscillation of each run of the studies limiter and staircases.
  columns:
    variant: the payoff's shape, or the name of a chosen run
    final_oscillation: the oscillation after the last step; 0 if under a millionth of the payoff
    worst_oscillation: the largest after any step
    "*_share": the `worst` or the `final` one, over the discounted payoff's height
tables/cash.csv:
  about: The corridor by MPDATA as cash is added to its payoff.
  columns:
    grid: "`fig1`, or that grid with its nodes `moved`, its cells `finer` or its steps `shorter`"
    ftcs_max_error: the largest error of FTCS on the same grid
tables/parity.csv:
  about: By how much each scheme misses put–call parity.
  columns:
    grid: as in `tables/cash.csv`
    parity_error: the call's price less the put's, less the forward's exact value
tables/pseudo_velocity.csv:
  about: The paper's scheme beside a control that has no pseudo-velocity.
  columns:
    variant: the payoff; `placement` is the corridor with its nodes moved, and `drift` a digital in a strong wind
    paper_*: "`rms`, `max_error` and the `worst_oscillation` at any step, of the paper's scheme"
    control_*: the same of the control
    ratio_*: the paper's error over the control's
tables/second_pass.csv:
  about: The orders and errors of our two schemes, beside MPDATA's and Lax–Wendroff's.
  columns:
    order_sampled: the order in Δx on the corridor
    order_smoothed: the same with its payoff smoothed
    order_smooth: the same on a smooth step
    order_in_time: the order of the change on halving Δt, at a fixed C
    order_on_fixed_cells: the order of that change at a fixed Δx
    "*_standard_error": the standard error of that order
    first_change: the RMS change at the first halving on fixed cells
    error_sampled: the corridor's largest error on the coarsest grid
    error_smoothed: the same with its payoff smoothed
    oscillation_smoothed: the largest oscillation of any smoothed run
    put_error_coarse: the largest distance of Table 1's puts from their converged prices, on the coarsest grid
    put_error_fine: the same on the finest; both are empty for `mid-step` and `lax-wendroff`
tables/swirl.csv:
  about: Unsplit MPDATA and split schemes in LeVeque's swirling flow.
  columns:
    shape: the field at the start
    scheme: one of those in docs/comparison.md
    grid: "`coarser` or `finer`"
    cells: the cells along a side
    length: "`equal` to the unsplit scheme's steps, or the `longest` that a split one can take"
    rms: the RMS error at the end
    overshoot: how far the field left its starting range, at the worst step
    sum_change: the relative change in the field's sum

tables/scorecard.csv:
  about: Each scheme's score in each check. A cell holds words where there is no number.
  columns:
    order_in_space: the slope of the RMS error on a smooth step, at λ² = 4
    order_in_time: the slope of the change on halving Δt, on fixed cells
    order_together: the same, as Δt and Δx shrink in proportion
    lowest: the lowest value at any step of 72 seeded runs of monotone payoffs, as a share of the payoff
    oscillation: the largest wiggle at any step of those runs, as a share of the payoff
    final_oscillation: the same in today's price
    nonlinearity: the largest of V(a + b) − V(a) − V(b) for two corridors, as a share of the payoff
    stable_from: the least λ² of a scan from 0.1 to 8 above which no run blows up, at C = 0.01
    error_for_work: the largest error on the European contract, with the contest's middle budget of cell-steps, whose cost differs between schemes
    fault: the first error that the scheme's code raised
tables/entrants.csv:
  about: The schemes of the contest.
  columns:
    legend: its name in figures and tables
    contest: how far it takes part, which is its file's `CONTEST`
    symmetric: whether the other sign of the drift only mirrors its errors
    look: its colour and marker, as JSON
tables/rivals.csv:
  about: Each scheme's errors on equal grids and at equal work, for the worse sign of the drift.
  columns:
    contract: "`digital`, or else the config's European contract"
    variant: "`equal-grids` or `equal-work`"
    peclet: the cell Péclet number of the case's shared grid
tables/rivals_settings.csv:
  about: MPDATA's error over each other scheme's, under each setting of the contest.
  columns:
    setting: one of those in docs/comparison.md
    contract: as in `tables/rivals.csv`
    variant: as in `tables/rivals.csv`
    peclet: as in `tables/rivals.csv`
    ratio: MPDATA's error over this scheme's
tables/work_precision.csv:
  about: Each scheme's error against its work, on the grids that serve it best.
  columns:
    case: the contract, and the grid that its search starts from
    cell_steps: the cells times the steps of the chosen grid
tables/work_precision_smoothed.csv: {about: The same curves of error against work with every payoff smoothed., like: tables/work_precision.csv}
tables/break_even.csv:
  about: The work that each scheme needs for MPDATA's error.
  columns:
    setting: as in `tables/rivals_settings.csv`
    case: as in `tables/work_precision.csv`
    error: the error that MPDATA reaches with the middle budget
    ratio: the cell-steps that the scheme needs for that error, over MPDATA's
    bound: "`exact`; or `at most` or `at least`, where the budgets do not reach far enough"

extensions/errors.csv:
  about: A row for each two-factor run. C and λ² are those of the worst face, the errors are over eleven spots, and the columns that need a line are absent.
  like: errors.csv
extensions/table.csv:
  about: Each two-factor model's order, and its error on the finest grid.
  columns:
    order_error: as in `tables/orders.csv`
    order_rms: as in `tables/orders.csv`
    price_error: the price less the reference
    extrapolated_error: the same after Richardson's extrapolation
benchop/table.csv:
  about: Each value of BENCHOP's tests. The folder benchop/tests/ has the same rows by test.
  columns:
    problem: BENCHOP's name for it
    measure: the price, or one of its Greeks
    about: the contract or market
    spot: the spot, or the two spots
    value: ours
    reference: the reference value
    origin: where that comes from
    relative_error: the distance between the two, over the reference
    work: the cell-steps of `price()`
    passed: whether the relative error is at most 1e-4
