# Another contract in another market: a digital, and American calls on a stock with a dividend.
results: results-digital
european:
  contract: {payoff: digital, strikes: 100, maturity: 1}
  market: {spot: 90, rate: 0.03, volatility: 0.4}
fig2:
  courant: {log2_from: -9, log2_to: -6, count: 4}
  lambda2: [2, 4]
fig3:
  courant: [0.005, 0.0025]
  lambda2: {count: 5}
american:
  contract: {payoff: call}
  market: {rate: 0.03, dividend: 0.07}
  domain: [10, 1000]
table1:
  procedure: as-described
  maturities: [0.5, 3]
  spots: [90, 100, 110]
