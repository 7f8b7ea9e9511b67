"""Runs the command, as `python -m homsense`."""

from _homsense_command import main

main()
