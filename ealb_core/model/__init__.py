"""What an instance is: operations and enclaves, exact numbers, limits and errors."""
