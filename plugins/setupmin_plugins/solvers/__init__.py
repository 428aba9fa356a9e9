"""The built-in solvers. Each module is cheap to import, and loads its library only to solve."""
