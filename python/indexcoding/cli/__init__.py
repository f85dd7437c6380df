"""The `gr_indexcoding` command: one module for each subcommand."""
