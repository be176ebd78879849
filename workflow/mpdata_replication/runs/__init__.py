"""Points, run files, references and rival schemes."""
