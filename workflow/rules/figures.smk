# Figures and notebooks. Each job is a process of its own.

PLOT_CODE = {name: code("figures.__main__", plot.module) for name, plot in PLOTS.items()}
NOTEBOOK_FILES = {path.stem: path for path in PIPELINE.glob("notebooks/*.ipynb")}
NOTEBOOK_STAMPS = {name: stamp(path) for name, path in NOTEBOOK_FILES.items()}


rule figure:
    """Draw one figure."""
    input:
        data=lambda wildcards: in_results(PLOTS[wildcards.figure].inputs),
        code=lambda wildcards: PLOT_CODE[wildcards.figure],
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
    priority: 2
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
        source=lambda wildcards: NOTEBOOK_STAMPS[wildcards.notebook],
    output:
        "<results>/notebooks/{notebook}.html",
    log:
        "<logs>/notebook/{notebook}.log",
    wildcard_constraints:
        notebook="|".join(map(re.escape, NOTEBOOK_STAMPS)),
    run:
        source = NOTEBOOK_FILES[wildcards.notebook]
        job(log, in_a_process, "harness.notebooks", source, RESULTS, output[0])
