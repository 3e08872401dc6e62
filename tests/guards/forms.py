"""Finds a page's forms, fills them in, and encodes them as a browser would."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import NamedTuple
from urllib.parse import urlencode, urljoin


class Upload(NamedTuple):
    name: str
    content: bytes


@dataclass
class Form:
    method: str
    address: str
    fields: dict = field(default_factory=dict)
    buttons: list = field(default_factory=list)


class _Reader(HTMLParser):
    def __init__(self, address):
        super().__init__()
        self.address, self.forms, self.select = address, [], None
        self.loose = self.form = Form("", "")

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, value, kind = given.get("name"), given.get("value") or "", given.get("type")
        fields = self.form.fields
        if tag == "form":
            method = "POST" if "hx-post" in given else given.get("method", "get").upper()
            target = given.get("hx-post") or given.get("action") or ""
            self.form = Form(method, urljoin(self.address, target).partition("#")[0])
            self.forms.append(self.form)
        elif tag == "option" and self.select:
            if "selected" in given or fields[self.select] is None:
                fields[self.select] = value
        elif not name or name == "csrfmiddlewaretoken":
            return
        elif tag == "button":
            self.form.buttons.append({name: value})
        elif tag == "select":
            self.select, fields[name] = name, None
        elif kind in ("radio", "checkbox"):
            if "checked" in given or (name not in fields and (value or kind == "radio")):
                fields[name] = value or "on"
            fields.setdefault(name, "")
        elif tag in ("input", "textarea"):
            is_wanted = "required" in given and not value
            fields[name] = Upload("", b"") if kind == "file" else "100" if is_wanted else value

    def handle_endtag(self, tag):
        if tag == "form":
            self.form = self.loose
        elif tag == "select":
            self.select = None


def forms_in(html, address):
    """One for each named button. Scripts add the fields that stand outside every form."""
    reader = _Reader(address)
    reader.feed(html)
    for form in reader.forms:
        fields = form.fields | {
            k: v for k, v in reader.loose.fields.items() if not form.fields.get(k)
        }
        for button in form.buttons or [{}]:
            filled = {name: value or "" for name, value in fields.items()}
            yield Form(form.method, form.address, filled | button, list(button.values()))


def encoded(pairs):
    """A body and its content type."""
    if not any(isinstance(value, Upload) for _name, value in pairs):
        return urlencode(pairs).encode(), "application/x-www-form-urlencoded"
    body = b""
    for name, value in pairs:
        head = f'--edge\r\nContent-Disposition: form-data; name="{name}"'
        if isinstance(value, Upload):
            head, value = f'{head}; filename="{value.name}"', value.content
        content = value if isinstance(value, bytes) else value.encode()
        body += f"{head}\r\n\r\n".encode() + content + b"\r\n"
    return body + b"--edge--\r\n", "multipart/form-data; boundary=edge"
