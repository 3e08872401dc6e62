from django.contrib.auth.models import AbstractUser


class Instructor(AbstractUser):
    pass
