"""What the Board pages and the pack advise: levers, treaties, stresses and the choice of model."""
