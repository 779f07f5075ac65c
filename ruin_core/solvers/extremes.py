"""The ends of floating point, with a little room to spare."""

TINY = 1e-300  # stands in for 0 in a divisor or a logarithm
LARGEST_EXPONENT = 700  # exp of more than this overflows, and of less than its negative underflows
