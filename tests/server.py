from pathlib import Path

from marketlab.benchmarks.server import Server

__all__ = ["ROOT", "Server"]

ROOT = Path(__file__).parents[1]
