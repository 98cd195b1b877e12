"""The data that every other layer passes around. Nothing here reads files or draws."""
