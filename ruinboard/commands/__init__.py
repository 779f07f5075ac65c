"""One file for each subcommand; each defines `command`."""
