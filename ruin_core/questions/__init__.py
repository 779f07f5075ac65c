"""Any quantity put to a model or a company, and the searches for the capital and the premium that meet a target."""
