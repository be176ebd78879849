# In a checkout: conda env create -f environment.yml && conda activate mpdata-pricing
# .ci/conda builds this environment and checks the paper's results in it. TeX is not included:
# see docs/installing.md.
name: mpdata-pricing
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.13 # the latest for which all that pip installs below has wheels
  - ipykernel=7.4
  - ipywidgets=8.1.9
  - jinja2=3.1
  - jsonschema=4.26
  - jupyterlab=4.6
  - matplotlib-base=3.11
  - mistune=3.3
  - nbclient=0.11
  - nbconvert-core=7.17
  - numba=0.68
  - numpy=2.5
  - pandas=3.0
  - psutil=7.2
  - pyyaml=6.0
  - scipy=1.18
  - tqdm=4.70
  - pip
  - pip:
      # conda-forge lacks Snakemake and its plugins, and its QuantLib is too old.
      - quantlib==1.44
      - snakemake==9.27.2
      - snakemake-executor-plugin-slurm==2.8.0
      - --editable .
