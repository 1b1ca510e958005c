"""Results to HTML, figures, reports and terminal tables."""
