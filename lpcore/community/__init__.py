"""Who the members are, what they were billed and metered, and their tariffs, calendar and site."""
