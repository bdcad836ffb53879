"""The commands. They parse arguments, call the API and print."""
