"""Tags and filters that every template has."""

import json

from django import template
from django.templatetags.static import static
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext

register = template.Library()


@register.simple_tag
def icon(name: str) -> SafeString:
    """A decorative symbol from static/img/icons.svg."""
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>',
        static("img/icons.svg"),
        name,
    )


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, url: str, label: str) -> SafeString:
    request = context.get("request")
    is_current = request is not None and request.path.startswith(url)
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, str(is_current).lower(), label)


@register.filter
def translated(text: str) -> str:
    """A shipped file's text in the reader's language. Anyone else's stays as it is."""
    return gettext(text) if text else ""


@register.filter
def as_json(value: object) -> str:
    """JSON for an attribute. It is left unsafe, so that the template escapes it."""
    return json.dumps(value, default=str, separators=(",", ":"))


@register.filter
def nickname_of(names: dict[str, str], trader: str) -> str:
    """Empty for a student when names are off."""
    return names.get(trader, "")
