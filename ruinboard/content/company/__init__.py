"""What the pages and the pack say about the whole company."""
