# The paper's contracts, with a mix of options of your own beside the paper's two schemes.
results: results-schemes
schemes:
  three passes: {iterations: 3, nonoscillatory: true, third_order_terms: true}
fig1: {scheme: three passes}
fig2: {schemes: [upwind, mpdata, three passes], lambda2: 2}
fig3: {schemes: [upwind, mpdata, three passes], courant: 5e-3}
table1: {schemes: three passes, procedure: as-described}
