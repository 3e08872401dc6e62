from marketlab.settings import *  # noqa: F403
