# Figures and notebooks. Each job is a process of its own.


rule figure:
    """Draw one figure."""
    input:
        data=lambda wildcards: in_results(PLOTS[wildcards.figure].inputs),
        code=lambda wildcards: code("figures.__main__", PLOTS[wildcards.figure].module),
    output:
        pdf="<results>/figures/{figure}.pdf",
        png=report(
            "<results>/figures/{figure}.png",
            caption="../report/declared.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
    log:
        "<logs>/figure/{figure}.log",
    wildcard_constraints:
        figure="|".join(PLOTS),
    priority: 1
    params:
        module=lambda wildcards: PLOTS[wildcards.figure].module,
        caption=lambda wildcards: PLOTS[wildcards.figure].caption,
    run:
        job(log, in_a_process, "figures", params.module, *output, *input.data)


rule notebook:
    """Execute one notebook into HTML. A cell that fails fails the build."""
    input:
        data=notebook_inputs,
        code=code("harness.notebooks"),
        source=lambda wildcards: stamp(notebook_file(wildcards.notebook)),
    output:
        "<results>/notebooks/{notebook}.html",
    log:
        "<logs>/notebook/{notebook}.log",
    wildcard_constraints:
        notebook="|".join(re.escape(path.stem) for path in PIPELINE.glob("notebooks/*.ipynb")),
    run:
        source = notebook_file(wildcards.notebook)
        job(log, in_a_process, "harness.notebooks", source, RESULTS, output[0])
