# ./reproduce extensions: two-factor contracts, through the same solve and measure rules.


rule extensions:
    """The supplement, and the notebook of price surfaces."""
    input:
        stages_of(PLAN.studies("extensions")),
        "<results>/extensions/errors.csv",
        "<results>/extensions/supplement.pdf",
        "<results>/notebooks/surfaces.html",


rule supplement:
    """Typeset the supplement, on two-factor contracts and the benchmark BENCHOP."""
    input:
        files=in_results(
            ["extensions/numbers.tex", "figures/extensions.pdf", "benchop/benchop_numbers.tex"]
        ),
        guard=guard("supplement"),
    output:
        "<results>/extensions/supplement.pdf",
    log:
        "<logs>/supplement.log",
    priority: LAST
    params:
        code=PAPER_CODE,
    run:
        job(log, typeset, [*document("supplement.tex"), *input.files], output[0], log[0])
