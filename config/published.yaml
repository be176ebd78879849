# Figures printed in Arabas & Farhat, arXiv:1607.01751. They are used only for comparison.

# A digest of these sections in the experiment that they belong to (see `experiment_digest`). With
# any other, even one typed into config.yaml, the results claim nothing about the paper.
sections: [european, fig1, fig2, fig3, american, table1]
experiment: "5d607fc5ca779a3d"

fig1: {steps: 10, cells: 30}

table1:
  columns: [maturity, spot, log2_error_c0.02, log2_error_c0.01, log2_error_c0.005, price, bs93, european]
  rows:
    - [0.25,  80, -8.3, -10.1, -11.3, 19.997, 20.000, 18.089]
    - [0.25,  90, -8.1, -10.0, -11.3, 10.036, 10.011,  9.045]
    - [0.25, 100, -8.0, -10.0, -11.3,  3.229,  3.162,  3.037]
    - [0.25, 110, -8.3, -10.0, -11.3,  0.668,  0.649,  0.640]
    - [0.25, 120, -8.2, -10.2, -11.3,  0.090,  0.087,  0.086]
    - [0.50,  80, -8.7, -10.2, -11.4, 20.000, 20.000, 16.648]
    - [0.50,  90, -8.5, -10.2, -11.4, 10.290, 10.240,  8.834]
    - [0.50, 100, -8.5, -10.2, -11.3,  4.193,  4.109,  3.785]
    - [0.50, 110, -8.7, -10.2, -11.4,  1.413,  1.372,  1.312]
    - [0.50, 120, -8.6, -10.3, -11.4,  0.399,  0.385,  0.376]
    - [3.00,  80, -9.4, -11.4, -13.1, 19.998, 20.000, 10.253]
    - [3.00,  90, -9.3, -11.4, -13.0, 11.697, 11.668,  6.783]
    - [3.00, 100, -9.3, -11.4, -13.0,  6.932,  6.896,  4.406]
    - [3.00, 110, -9.5, -11.4, -13.1,  4.155,  4.118,  2.826]
    - [3.00, 120, -9.3, -11.4, -13.1,  2.510,  2.478,  1.797]
