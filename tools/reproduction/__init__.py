"""The experiments of the paper. data/ has the published numbers, and those of independent codes."""
