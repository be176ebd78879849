# ./reproduce extensions: two-factor contracts, through the same solve and measure rules.


rule extensions:
    """The supplement, and the notebook of price surfaces."""
    input:
        stages_of(EXTENSIONS),
        in_results(["extensions/errors.csv", "extensions/table.csv", "figures/extensions.png"]),
        "<results>/extensions/supplement.pdf",
        "<results>/notebooks/surfaces.html",


use rule errors as extension_errors with:
    input:
        in_results(f"errors/{study}.csv" for study in EXTENSIONS),
    output:
        "<results>/extensions/errors.csv",
    log:
        "<logs>/extension_errors.log",


rule extension_table:
    """Each model's order and its error on the finest grid."""
    input:
        errors="<results>/extensions/errors.csv",
        code=code("analysis.extensions"),
    output:
        csv="<results>/extensions/table.csv",
        tex="<results>/extensions/numbers.tex",
    log:
        "<logs>/extension_table.log",
    params:
        cases=SETTINGS["extensions"],
    run:
        job(log, extensions.write_table, input.errors, params.cases, output.csv, output.tex)


use rule paper as supplement with:
    input:
        files=document("supplement.tex")
        + in_results(["extensions/numbers.tex", "figures/extensions.pdf"]),
        code=code("documents.latexmk"),
    output:
        "<results>/extensions/supplement.pdf",
    log:
        "<logs>/supplement.log",
