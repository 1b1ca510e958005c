"""Paper files to papers: decoding, formulas and the checks on each table."""
