"""The real sky: dates, how the bodies lie, where the Sun and the Moon are, and the Sun's geometry on an orbit."""
