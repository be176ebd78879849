"""The results as a site, from the templates in `workflow/report/`. The notebooks share parts."""
