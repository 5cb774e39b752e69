"""The air that drag acts in: its density, and the space weather that heats the Earth's."""
