# The six problems of BENCHOP (von Sydow et al. 2015), as its published MATLAB files pose them. Each
# measure of a problem is one of its 19 tests. `origin` says where the reference values, one for each
# of the `spots`, come from. They are used only for comparison.

1a:
  about: European call
  contract: &call {payoff: call, strike: 100, maturity: 1}
  market: &market {model: black-scholes, rate: 0.03, volatility: 0.15}
  spots: &spots [90, 100, 110]
  origin: closed form
  price: [2.758443856, 7.485087594, 14.70201967]
  delta: [0.334542752, 0.6083418808, 0.8186945171]
  gamma: [0.0269717551, 0.02560926102, 0.01597525869]
  vega: [32.77068245, 38.41389153, 28.99509452]
1a-hard:
  about: European call, strong drift
  contract: &short {<<: *call, maturity: 0.25}
  market: &drifting {model: black-scholes, rate: 0.1, volatility: 0.01}
  spots: &close [97, 98, 99]
  origin: closed form
  price: [0.03391317701, 0.5129781892, 1.469203343]
  delta: [0.1380016599, 0.8319647838, 0.9986161822]
  gamma: [0.4544512674, 0.5125942111, 0.009158543351]
  vega: [10.68982994, 12.30738701, 0.2244072085]
1b:
  about: American put
  contract: {<<: *call, payoff: put, exercise: american}
  market: *market
  spots: *spots
  origin: BENCHOP
  price: [10.72648671, 4.820608185, 1.828207584]
1b-hard:
  about: American put, strong drift
  contract: {<<: *short, payoff: put, exercise: american}
  market: *drifting
  spots: *close
  origin: BENCHOP
  price: [3, 2, 1]
1c:
  about: Up-and-out call
  contract: {<<: *call, barrier: {upper: 125}}
  market: *market
  spots: *spots
  origin: BENCHOP
  price: [1.822512256, 3.294086516, 3.221591131]
1c-hard:
  about: Up-and-out call, strong drift
  contract: {<<: *short, barrier: {upper: 125}}
  market: *drifting
  spots: *close
  origin: BENCHOP
  price: [0.03391317701, 0.5129781892, 1.469203343]
2-european:
  about: European call, one dividend
  contract: &half {<<: *call, maturity: 0.5}
  market: &paying {<<: *market, discrete_dividends: [{time: 0.4, fraction: 0.03}]}
  spots: *spots
  origin: BENCHOP
  price: [0.6238110945, 3.422712193, 9.60700911]
2-american:
  about: American call, one dividend
  contract: {<<: *half, exercise: american}
  market: *paying
  spots: *spots
  origin: BENCHOP
  price: [0.837358764, 4.48403433, 11.87721659]
3-smooth:
  about: Smooth local volatility
  contract: *call
  market: {model: local-volatility, rate: 0.03, volatility: smooth}
  spots: *spots
  origin: fine grid
  price: [2.955167873, 7.642170294, 14.78425135]
3-implied:
  about: Local volatility from a smile
  contract: *half # the longest for which the smile is stated to hold
  market: {model: local-volatility, rate: 0.03, volatility: implied}
  spots: *spots
  origin: closed form
  price: [2.143298757, 6.873960243, 14.29824597]
"4":
  about: Heston
  contract: *call
  market: {model: heston, rate: 0.03, v0: 0.0225, kappa: 2, theta: 0.0225, xi: 0.25, rho: -0.5}
  spots: *spots
  origin: BENCHOP
  price: [2.302535843, 7.379832496, 14.97400528]
"5":
  about: Merton's jumps
  contract: *call
  market: {<<: *market, model: merton, intensity: 0.4, jump_mean: -0.5, jump_deviation: 0.4}
  spots: *spots
  origin: closed form
  price: [7.542526013, 14.33625089, 22.35996957]
"6":
  about: Spread of two assets
  contract: {<<: *call, strike: 0, underlying: spread}
  market: {model: two-assets, rate: 0.03, volatilities: [0.15, 0.15], correlation: 0.5}
  spots: [[100, 90], [100, 100], [100, 110], [90, 100], [110, 100]]
  origin: closed form
  price: [12.02172743, 5.978528811, 2.500244807, 2.021727426, 12.50024481]
