"""The plan in words and pictures, for the weekly meeting.

`content` gathers it: `decisions`, `changes`, `tables`, `money` and `track_record`. `page` writes it
as one offline page, and `screen` as the terminal's summary.
"""
