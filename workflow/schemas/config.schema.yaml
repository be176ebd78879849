$schema: https://json-schema.org/draft/2020-12/schema
description: >
  The config after a user's keys are merged into config/config.yaml. Types also tell the reader
  how to take what was typed: `1e-3` as a number, `MPDATA` as `mpdata`, one item as a list.
  These are the keys that studies share. Each study declares its own, by the names in `$defs`.

$defs:
  number: &number {type: number}
  positive: &positive {type: number, exclusiveMinimum: 0}
  non_negative: &non_negative {type: number, minimum: 0}
  correlation: &correlation {type: number, minimum: -1, maximum: 1}
  switch: &switch {type: boolean}
  name: &name {type: string, minLength: 1, maxLength: 60, pattern: "^[^\\x00-\\x1f]+$"}
  list: &list {type: array, minItems: 1, uniqueItems: true}
  pair: &pair {type: array, minItems: 2, maxItems: 2}
  section: &section {type: object, additionalProperties: false}
  names: &names {<<: *list, items: *name}
  positives: &positives {<<: *list, items: *positive}
  domain: &domain {<<: *pair, items: *positive}
  edges: &edges {enum: [zero-gradient, log-linear]}
  payoff: &payoff {enum: []} # filled from payoffs.py
  vanilla: &vanilla {enum: [call, put]}
  sweep: &sweep
    <<: *list
    type: [array, object]
    items: *positive
    additionalProperties: false
    required: [log2_from, log2_to, count]
    properties:
      log2_from: {type: number, minimum: -60, maximum: 60}
      log2_to: {type: number, minimum: -60, maximum: 60}
      count: {type: integer, minimum: 1}
  fitted_sweep: &fitted_sweep {<<: *sweep, minItems: 2}
  scheme: *name # one of the keys of `schemes`, or a shipped scheme
  schemes: *names
  schemes_or_null: {<<: *names, type: [array, "null"]}
  non_negatives: {<<: *list, items: *non_negative}
  two_numbers: {<<: *pair, items: *number}
  two_positives: *domain
  market: &market
    <<: *section
    properties: {spot: *positive, rate: *number, volatility: *positive, dividend: *number}
  contract: &contract
    <<: *section
    properties: {payoff: *vanilla, strikes: *positives, maturity: *positive}

<<: *section
properties:
  results: {type: string, minLength: 1, pattern: "^[^{}<>\\x00-\\x1f]+$"}
  manuscript: {type: [string, "null"]}
  grids: {enum: [as-given, scaled]}
  limits:
    <<: *section
    properties: {points: *positive, cell_steps: *positive}
  schemes:
    type: object
    propertyNames: *name
    additionalProperties:
      <<: *section
      properties:
        file: {type: string, minLength: 1, pattern: "^[^\\x00-\\x1f]+$"}
        parameters:
          type: object
          additionalProperties: {type: [number, boolean, string, array]}
        iterations: {type: integer, minimum: 1}
        nonoscillatory: *switch
        infinite_gauge: *switch
        divergent_flow: *switch
        third_order_terms: *switch
        narrow_bounds: *switch
        monotone: *switch
  european:
    <<: *section
    properties:
      contract:
        <<: *section
        properties:
          payoff: *payoff
          strikes: *positives
          maturity: *positive
      market: *market
      domain: *domain
      edges: *edges
  american:
    <<: *section
    properties:
      contract:
        <<: *section
        properties: {payoff: *vanilla, strikes: *positives}
      market:
        <<: *section
        properties: {rate: *number, volatility: *positive, dividend: *number}
      domain: *domain
      edges: *edges
