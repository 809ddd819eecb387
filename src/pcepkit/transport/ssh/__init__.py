"""SSH sessions, set up as OpenSSH would set them up."""
