import os

SECRET_KEY = "unused: this example serves no requests"
USE_TZ = True
INSTALLED_APPS = ["django.contrib.postgres", "rentals"]
DATABASES = {
    "default": {"ENGINE": "django.db.backends.postgresql", "NAME": os.environ["PGDATABASE"]},
}
