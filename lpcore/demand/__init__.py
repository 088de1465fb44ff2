"""From monthly bills to hourly load."""
