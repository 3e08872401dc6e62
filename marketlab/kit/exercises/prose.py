"""A lesson's text: Markdown that is never trusted as HTML, with numbers read from a run.

Each placeholder is swapped for one private-use character before the Markdown is read, and for its
escaped value afterwards. So a value is never read as Markdown, and any digit left was typed in.
"""

import re
from collections.abc import Iterator
from typing import Final

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from markdown_it import MarkdownIt
from markdown_it.token import Token

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.kit.exercises.formats import written
from marketlab.kit.exercises.scope import Scope

_FIRST_SLOT: Final = 0xE000
_SLOT = re.compile("[\ue000-\uf8ff]")
_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_CITATION = re.compile(r"\{cite:\s*([^{}]*)\}")
_TYPED_NUMBER = re.compile(r"(?<![A-Za-z\d])\d+(?:[.,/]\d+)*")
_RULING = "[!ruling]"

_markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
_markdown.disable(["image", "heading", "lheading", "code", "autolink"])


def paragraphs(text: str, scope: Scope) -> SafeString:
    return _html(text, scope, is_inline=False)


def phrase(text: str, scope: Scope) -> SafeString:
    return _html(text, scope, is_inline=True)


def plain_text(text: str, scope: Scope) -> str:
    source, values = _slotted(scope.wording(text), scope)
    leaves = _leaves(_markdown.parseInline(source))
    words = (" " if token.type == "softbreak" else token.content for token in leaves)
    return "".join(words).translate(values)


def heading(text: str) -> str:
    """A title or an aim, which is shown without a run, and so may only cite."""
    return _CITATION.sub(r"\1", text)


def check_heading(text: str) -> None:
    _check_typing(_CITATION.sub("", text))


def _html(text: str, scope: Scope, *, is_inline: bool) -> SafeString:
    source, values = _slotted(scope.wording(text), scope)
    tokens = _markdown.parseInline(source) if is_inline else _markdown.parse(source)
    _mark_rulings(tokens)
    for token in _leaves(tokens):
        if token.type == "link_open":
            _link(token, scope)
        elif scope.is_strict and token.type != "html_inline":
            _check_typing(token.content)
    html = _markdown.renderer.render(tokens, _markdown.options, {})
    return SafeString(html.translate({slot: escape(value) for slot, value in values.items()}))


def _slotted(text: str, scope: Scope) -> tuple[str, dict[int, str]]:
    values: dict[int, str] = {}

    def slot(found: re.Match[str]) -> str:
        code = _FIRST_SLOT + len(values)
        values[code] = _value(found, scope)
        return chr(code)

    return _PLACEHOLDER.sub(slot, _SLOT.sub("", text)), values


def _value(placeholder: re.Match[str], scope: Scope) -> str:
    if cited := _CITATION.fullmatch(placeholder[0]):
        return cited[1]
    query, _bar, form = placeholder[1].partition("|")
    try:
        return written(scope.ask(query.strip()), form.strip() or "number", scope.run)
    except InputError:
        if scope.is_strict:
            raise
        return "–"


def _leaves(tokens: list[Token]) -> Iterator[Token]:
    for token in tokens:
        yield from token.children or [token]


def _check_typing(text: str) -> None:
    if "{" in text or "}" in text:
        raise InputError(_("a brace has no partner, or a title holds more than a {cite: …}"))
    if typed := _TYPED_NUMBER.search(text):
        raise InputError(
            _(
                "the number %(number)s is typed in; read it from a run with a {query}, or mark a"
                " fact from your source as {cite: %(number)s}"
            ),
            number=typed[0],
        )


def _mark_rulings(tokens: list[Token]) -> None:
    for quote, line in zip(tokens, tokens[2:], strict=False):
        if quote.type == "blockquote_open" and line.children and line.content.startswith(_RULING):
            quote.attrSet("class", "ruling")
            line.children[0].content = line.children[0].content.removeprefix(_RULING)
            label = format_html(
                '<strong class="eyebrow">{}</strong>',
                gettext("Our ruling, where the source is silent"),
            )
            line.children.insert(0, Token("html_inline", "", 0, content=label))


def _link(token: Token, scope: Scope) -> None:
    address = str(token.attrGet("href"))
    name = address.removeprefix("term:")
    token.attrs = {}
    if address.startswith("term:") and name in scope.terms:
        term = scope.terms[name]
        token.attrs = {
            "href": f"/glossary/#{name}",
            "class": "term",
            "data-term": scope.wording(term.term),
            "data-japanese": term.japanese,
            "data-meaning": scope.wording(term.meaning),
        }
    elif re.match(r"https?://|/\w", address):
        token.attrs = {"href": address, "rel": "noreferrer"}
    elif scope.is_strict:
        raise InputError(
            _("the link %(address)s is neither a web address nor a known term; see [terms]"),
            address=address,
        )
