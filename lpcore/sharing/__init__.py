"""Load against production, hour by hour: what is shared, how sure that is, and how wrong it was."""
