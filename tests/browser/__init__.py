"""A package, so that a fixture can last for just this folder."""
