"""Runs PETSc and Python functions in a child process of grid.

grid sends a request as a line of JSON, and gets one such line back. Matrices and the vectors of
a whole solve are raw files, which the request names. Only the vectors of M⁻¹ pass through the pipes.
"""
