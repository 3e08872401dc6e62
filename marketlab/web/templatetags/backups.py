"""What pages say of the automatic backups."""

from django import template

from marketlab.web import kept_backups

register = template.Library()


@register.inclusion_tag("parts/backup_failure.html")
def backup_failure() -> dict[str, object]:
    return {"cause": kept_backups.failure}


@register.inclusion_tag("parts/backups_keep_it.html")
def backups_keep_it() -> dict[str, object]:
    """For a page that deletes people's data."""
    return {"backups": kept_backups.kept()}
