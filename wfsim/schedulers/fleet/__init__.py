"""The search for a fleet and its schedule: on a catalogue, and wherever money or energy counts."""
