"""A claims file studied: its fits, and what they say in sentences and charts."""
