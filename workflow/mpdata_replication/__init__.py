"""The stages of the pipeline: config, runs, errors, claims, figures, tables and documents."""
