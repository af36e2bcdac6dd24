"""Starts the worker that runs outside methods for grid."""

from pcgsgrid_worker.serve import main

main()
