"""The mathematics of a model. Nothing here knows of claims, plots or pages."""
