"""Translation of a model for a solver library, and of its outcome back."""
