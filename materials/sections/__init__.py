"""Cross-sections that yield."""
