"""What the models that would rebuild a store share."""
