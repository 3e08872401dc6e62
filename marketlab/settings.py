SECRET_KEY = "replaced"
INSTALLED_APPS = ["marketlab"]
