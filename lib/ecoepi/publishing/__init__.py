"""The website: building it, keeping its notebooks in step, and starting a chapter."""
