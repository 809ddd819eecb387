"""One file for each router family. Each defines PLATFORM."""
