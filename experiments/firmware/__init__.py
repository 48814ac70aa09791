"""The tracker and the poster's network on an emulated microcontroller."""
