# The parameters of Arabas & Farhat. To change some, put just those in a file of your own and run
#   ./reproduce --configfile mine.yaml
# A sweep is a number, a list, or {log2_from, log2_to, count}. See docs/experiments.md.

results: results
manuscript: null # the LaTeX source of the original paper, to rebuild with our results
limits: {points: 20000, cell_steps: 1.0e+12}

schemes:
  upwind: {iterations: 1}
  mpdata: {iterations: 2, nonoscillatory: true, infinite_gauge: true, divergent_flow: true}
  # mine: {file: mine.py}  A scheme of your own, or a shipped one such as ftcs: docs/schemes.md.

# Figs. 1-3. The paper gives no domain or sweeps: they follow the first author's later version in
# PyMPDATA-examples. The grid has a node at the spot.
european:
  contract: {payoff: corridor, strikes: [75, 125], maturity: 0.5}
  market: {spot: 125, rate: 0.008, volatility: 0.6, dividend: 0}
  domain: [10, 2000]
  # edges: zero-gradient or log-linear. By default they follow the payoff, as in solve().
fig1: {scheme: mpdata, courant: 0.04, lambda2: 2}
fig2:
  schemes: [upwind, mpdata]
  courant: {log2_from: -9.5, log2_to: -6, count: 8}
  lambda2: [2, 4, 8]
fig3:
  schemes: [upwind, mpdata]
  courant: [0.01, 0.005, 0.0025]
  lambda2: {log2_from: 1.1, log2_to: 3.5, count: 13}

# Table 1, which shows the first of its schemes.
american:
  contract: {payoff: put, strikes: [100]}
  market: {rate: 0.08, volatility: 0.2, dividend: 0}
  domain: [0.05, 500]
table1:
  schemes: [mpdata, upwind]
  maturities: [0.25, 0.5, 3]
  spots: [80, 90, 100, 110, 120]
  courant: [0.02, 0.01, 0.005]
  lambda2: 2
  procedure: as-run # gives the published digits; for work of your own, use as-described

# Further runs that the claims call for. They are made only with the paper's parameters above.
checks:
  time_only: {courant: 0.01, lambda2: 2, halvings: 5}
  stability:
    courant: [0.04, 0.01]
    lambda2: [0.8, 0.9, 1, 1.1, 1.3, 1.5, 1.6, 1.7, 1.8, 1.9, 2, 2.2]
  linear: {strike: 5, courant: [0.02, 0.01, 0.005], lambda2: 2}
  options:
    most_iterations: 3
    courant: 0.01
    lambda2: {log2_from: 1.1, log2_to: 3.5, count: 13}
  soil: {maturity: 1, domain: [1.0e-4, 1.0e+4], courant: [0.04, 0.02, 0.01, 0.005], lambda2: 2}
  american:
    maturity: 0.5
    spot: 100
    courant: [0.04, 0.02, 0.01, 0.005, 0.0025, 0.00125]
  sensitivity:
    variants:
      - exercise-after-step
      - edges-linear-in-s
      - zero-gradient-edges
      - steps-rounded-down
      - dx-kept
      - exercise-before-step
      - exercise-at-old-time
      - third-order-terms
  later: {lambda2: 2.05}
  exercise_region: {maturity: 3, spot: 80, courant: 0.02, lambda2: [2, 2.05]}
  time_order: {maturity: 0.1, domain: [20, 500], courant: 0.0025, lambda2: [20, 10, 5, 2.5]}
  passes:
    most_iterations: 4
    courant: {log2_from: -9.5, log2_to: -6, count: 8}
    lambda2: 4
  monotonicity:
    steps: 100
    courant: [0.01, 0.04, 0.1, 0.15, 0.2, 0.3, 0.4]
    lambda2: [1.5, 1.75, 2, 2.2, 2.5, 3, 4, 6, 10]
    butterfly: {courant: [0.04, 0.02, 0.01], lambda2: 2.2}
  # The corridor at these Courant numbers; a one-year digital on cells of dx, with its volatility
  # set by each cell Péclet number.
  rivals:
    courant: [0.04, 0.02, 0.01]
    peclet: [0.03, 0.1, 0.5, 1, 2, 4, 10, 30]
    strike: 100
    drift: 0.1
    dx: 0.005
  # The corridor, and that digital at two Péclet numbers, with each budget of cells x steps.
  work_precision:
    peclet: [1, 30]
    cell_steps: {log2_from: 8, log2_to: 20, count: 5}
  # Our schemes on the corridor, from coarse to fine; with the second grid's steps halved again and
  # again; and on Table 1's puts. The proof needs C + 2/λ² ≤ 1, which the paper's λ² = 2 misses.
  second_pass:
    courant: [0.04, 0.02, 0.01, 0.005]
    lambda2: 2.2
    halvings: 4
    put_courant: [0.02, 0.005]
  # An Asian call and put struck at the spot, with so many cells to a standard deviation of ln S.
  unsplit:
    strike: 100
    rate: 0.09
    maturity: 1
    volatility: [0.1, 0.4]
    cells_per_deviation: [4, 8]

# ./reproduce extensions: one contract per two-factor model, on grids of rising level.
extensions:
  levels: [0, 1, 2, 3, 4, 5]
  asian:
    contract: {payoff: call, strikes: [100], maturity: 1}
    market: {spot: 100, rate: 0.09, volatility: 0.3, dividend: 0}
  heston:
    contract: {payoff: put, strikes: [100], maturity: 1}
    market: {spot: 100, rate: 0.01, dividend: 0.02, v0: 0.04, kappa: 4, theta: 0.25, xi: 1, rho: -0.5}
  two_assets:
    contract: {payoff: call, strikes: [100], maturity: 1, underlying: minimum}
    market: {spots: [100, 100], rate: 0.05, volatilities: [0.3, 0.3], dividends: [0, 0], correlation: 0.9}
