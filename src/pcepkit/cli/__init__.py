"""The `pcepkit` command: one module per subcommand."""
