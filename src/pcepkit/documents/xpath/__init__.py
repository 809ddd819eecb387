"""XPath over a tree, as YANG's `must`, `when` and leafref paths use it."""
