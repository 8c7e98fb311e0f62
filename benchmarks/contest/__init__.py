"""Measures edgewave side by side with its baselines."""
