"""What sharing loses where it is counted every 30 or 15 minutes. lpcore/variability fits and scores the model."""
