"""Things for a learner to do, and their marking. Nothing here knows of lessons or of pages."""
