"""What a room's finished rounds showed: slides, replays, personal reports and exports.

All of it is read from the journal's recorded events, in a worker process.
"""
