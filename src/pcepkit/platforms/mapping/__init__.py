"""What turns the table of a router family into rendering, parsing, findings, edits and state."""
