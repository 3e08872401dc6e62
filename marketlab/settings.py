"""Settings. The environment variables are listed in docs/server/deployment.md."""

from urllib.parse import urlsplit

from marketlab import environment
from marketlab.paths import ASSETS, LOCALE, data_folder, secret_key

DATA_FOLDER = data_folder()
_KEPT_KEY = secret_key(DATA_FOLDER)  # which also makes the folder
SECRET_KEY = environment.given_secret_key() or _KEPT_KEY
DEBUG = False

# The address that students type. `serve --lan` fills it in when it is empty.
PUBLIC_URL = environment.public_url()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if _public_host := urlsplit(PUBLIC_URL).hostname:
    ALLOWED_HOSTS.append(_public_host)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

# MarketLab speaks no TLS itself, so an https address means that a proxy stands in front of it.
IS_BEHIND_PROXY = PUBLIC_URL.startswith("https://")
if IS_BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "marketlab",  # before the apps, which may use the markets that it loads
    "marketlab.accounts",
    "marketlab.activities",
    "marketlab.courses",
    "marketlab.debrief",
    "marketlab.lessons",
    "marketlab.practice",
    "marketlab.rooms",
    "marketlab.web",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "marketlab.web.visitors.VisitorMiddleware",
    "marketlab.web.errors.UnavailableMiddleware",
    "marketlab.courses.middleware.RefusedMergeMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]

# Plotly adds an empty <style> element, and fills it through the CSS object model.
_EMPTY_STYLE = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", _EMPTY_STYLE],
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

CSRF_FAILURE_VIEW = "marketlab.web.csrf.expired_form"
ROOT_URLCONF = "marketlab.urls"
ASGI_APPLICATION = "marketlab.asgi.application"

_TEMPLATE_LOADERS = [
    "django.template.loaders.filesystem.Loader",
    "django.template.loaders.app_directories.Loader",
    "marketlab.kit.files.TemplateLoader",
    "marketlab.kit.files.DefaultTemplateLoader",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "OPTIONS": {
            "loaders": [("django.template.loaders.cached.Loader", _TEMPLATE_LOADERS)],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
            ],
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.i18n",
                "django.templatetags.static",
                "marketlab.kit.filters",
                "marketlab.web.templatetags.parts",
            ],
        },
    }
]
FORM_RENDERER = "marketlab.web.forms.Renderer"

DATABASES = {
    "default": environment.postgres_database()
    or environment.sqlite_database(DATA_FOLDER / "marketlab.sqlite3")
}
MAKES_BACKUPS = environment.makes_backups()
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Counts of wrong guesses. There must be room for them, or a flood would push its own count out.
CACHES: dict[str, dict[str, object]] = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    }
}

if REDIS_URL := environment.redis_url():
    CACHES["default"] = {
        "BACKEND": "marketlab.web.shared_cache.SharedCache",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": "marketlab",
        "OPTIONS": {"socket_timeout": 0.25, "socket_connect_timeout": 0.25},
    }
    CHANNEL_LAYERS = {
        "default": {
            "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
            "CONFIG": {"hosts": [{"address": REDIS_URL, "socket_timeout": 2}]},
        }
    }

AUTH_USER_MODEL = "accounts.Instructor"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "/teach/"
LOGOUT_REDIRECT_URL = "home"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ja", "日本語")]
LOCALE_PATHS = [LOCALE]
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
STATIC_ROOT = DATA_FOLDER / "static"
STATICFILES_DIRS = [ASSETS / "static"]
STATICFILES_FINDERS = [
    "django.contrib.staticfiles.finders.FileSystemFinder",
    "marketlab.web.packaged_files.PackagedFileFinder",
    "marketlab.kit.files.StaticFinder",
]
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.InMemoryStorage"},
    "staticfiles": {"BACKEND": "servestatic.storage.CompressedStaticFilesStorage"},
}

# With DEBUG off, Django would otherwise only try to email its errors.
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"timed": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "timed"}},
    "root": {"handlers": ["console"], "level": "ERROR"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        # It gives a traceback a second while Redis is away. The exchange says so once a minute.
        "channels_redis": {"level": "CRITICAL"},
        # Django refuses these with our 400 page. They are a visitor's mistake, not the server's.
        "django.security.TooManyFieldsSent": {"level": "CRITICAL"},
        "django.security.TooManyFilesSent": {"level": "CRITICAL"},
    },
}
