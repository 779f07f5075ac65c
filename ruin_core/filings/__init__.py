"""From an insurer's filing, or a table of its lines, to a whole company."""
