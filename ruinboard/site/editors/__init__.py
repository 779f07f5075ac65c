"""Inputs for laws, treaties, stresses and the models' own assumptions."""
