"""The MiniZinc models, shipped as package data."""
