"""Pictures of orbits and of shortlists, where maps/figures has those of grids. Each draws on the axes that it is given.

timelines.py    the history, and any variable in time
tracks.py       the ground track
service.py      coverage and revisit, on the ground
space.py        the orbit or the fleet in three dimensions
backdrop.py     the Moon's terrain and the Earth's coasts, for those three
rows.py         a variable that has one value for each row
trade.py        the trade-off among several aims
sheet.py        one orbit on a slide
"""
