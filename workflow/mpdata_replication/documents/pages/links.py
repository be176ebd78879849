"""The names of the site's pages, besides `index.html`."""

# Under `report/`. A title is also the file's name, because the search box of Snakemake's report
# looks only at paths.
PAGES = ("Verdicts", "Fig. 1", "Fig. 2", "Fig. 3", "Table 1", "Sources")
# Under `notebooks/`, each with its subject.
NOTEBOOKS = {"one_run": "Fig. 1", "convergence": "Figs. 2 and 3", "american_put": "Table 1"}
