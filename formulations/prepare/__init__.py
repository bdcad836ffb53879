"""What is worked out before a model is built: a starting balance, windows and bounds."""
