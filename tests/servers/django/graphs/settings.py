"""The settings that both APIs share."""

from records import settings as rest

SECRET_KEY = rest.SECRET_KEY
ALLOWED_HOSTS = rest.ALLOWED_HOSTS
LOGGING = rest.LOGGING
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"

INSTALLED_APPS = ["graphs"]
MIDDLEWARE = ["graphs.fault_injection.middleware", *rest.MIDDLEWARE]

# Opening and closing SQLite's log for each request would take most of the time.
DATABASE: dict[str, object] = {**rest.DATABASES["default"], "CONN_MAX_AGE": None}
DATABASES = {"default": DATABASE}
