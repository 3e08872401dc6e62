"""The errors that engines raise for input they cannot use."""


def gettext_noop(message: str) -> str:
    """Marks a message for the site's translators, without importing the site."""
    return message


class InputError(ValueError):
    """A set-up or a file that cannot be used. A command that breaks a rule is `Refused` instead.

    `template` and `facts` stay apart so that the cause can be translated.
    """

    def __init__(self, template: str, place: str = "", **facts: object) -> None:
        super().__init__(template)
        self.template = template
        self.place = place
        self.facts = facts

    def __str__(self) -> str:
        cause = self.template % self.facts
        return f"{self.place}: {cause}" if self.place else cause


class Unavailable(InputError):
    """Something sound that this installation cannot open: it needs a plug-in or a newer version."""
