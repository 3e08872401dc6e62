"""An instructor's own activities: changed in a form, saved, exported and imported."""
