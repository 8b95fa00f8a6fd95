"""The finished work, and the hours that were logged on the way."""
