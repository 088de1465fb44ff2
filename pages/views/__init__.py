"""Charts and tables that only the pages show."""
