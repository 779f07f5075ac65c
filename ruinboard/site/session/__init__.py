"""What is kept for one visitor: their workspace, their changes on the way to it, and their calculations."""
