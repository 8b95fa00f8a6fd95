"""Whom to hire or train, for the weekly plan.

`candidates` picks a few hires and trainees from where the forecast is short. `trials` replays the
firm with each under the same luck, `advice` turns that into tables, and `words` into sentences.
"""
