"""Whether a proposal is better on days that it was not fitted to."""
