"""The real settings, on a data folder that is thrown away."""

import atexit
import os
import shutil
import tempfile

from marketlab.environment import SITE_VARIABLES

for variable in SITE_VARIABLES:
    os.environ.pop(variable, None)

# Worker processes inherit the variable, and must share their parent's folder.
if "MARKETLAB_TEST_DATA" not in os.environ:
    os.environ["MARKETLAB_TEST_DATA"] = tempfile.mkdtemp(prefix="marketlab-")
    atexit.register(shutil.rmtree, os.environ["MARKETLAB_TEST_DATA"], ignore_errors=True)
os.environ["MARKETLAB_DATA"] = os.environ["MARKETLAB_TEST_DATA"]

from marketlab.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
