"""Fitting the offline climate. `lpcore.training.rebuild_climate` runs it."""
