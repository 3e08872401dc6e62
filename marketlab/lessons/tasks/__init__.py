"""Tasks are in `marketlab.kit.exercises`. These modules keep release 1's imports working."""
