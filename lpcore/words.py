"""Whole sentences with named values, in the reader's language.

`tr` and `trn` translate at once, for text that is drawn or written straight away. A `Message` is for text that is kept:
in an error, a result, a saved study or a constant. It is an English `str` that remembers how it was made, and `say`
puts it in the reader's language when it is shown.

A placeholder is `{name}` or `{name:spec}`. A number takes a format spec such as `,.0f` or `.1%`, and gets the
language's marks. A date takes one of `DATE_FORMATS`. A list or tuple is joined as the language does, and `{name:5}`
lists no more than five. A `Money` takes a number's spec, and gets its currency's sign.
"""

import datetime as dt
import gettext
import io
import numbers
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self

ENGLISH = "en"
LOCALE_DIR = Path(__file__).parent / "locale"
PLACEHOLDER = re.compile(r"\{(\w+)(?::([\w,.%+]{0,12}))?\}")
DATE_FORMATS = {"date": "d MMM y", "day": "d MMMM", "month": "MMM y", "month_name": "LLLL", "time": "d MMM y, HH:mm"}
_NUMBER_SPEC = re.compile(r"\+?(0\d)?,?(\.\d\d?)?[dfg%]?")
_NO_BREAK_SPACE = "\u00a0"
_language: ContextVar[str] = ContextVar("language", default=ENGLISH)


@dataclass(frozen=True)
class Money:
    """An amount, and its currency's ISO code."""

    amount: float
    currency: str = "EUR"


@cache
def languages() -> tuple[str, ...]:
    """English, and the code of each catalogue."""
    return (ENGLISH, *sorted(path.stem for path in LOCALE_DIR.glob("*.po")))


def language_name(code: str) -> str:
    """What a language's own speakers call it."""
    from babel import Locale

    name = Locale.parse(code).get_display_name() or code
    return name[0].upper() + name[1:]


def language() -> str:
    """The language of this thread or task."""
    return _language.get()


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Use one of `languages` inside the block. Other threads keep theirs."""
    if code not in languages():
        raise ValueError(f"the language must be one of {', '.join(languages())}, not {code!r}")
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def tr(template: str, /, **values: Any) -> str:
    """The sentence in the current language."""
    return _filled(_catalogue(language()).gettext(template), values)


def trn(singular: str, plural: str, count: int, /, **values: Any) -> str:
    """The form that `count` takes in the current language. It may use `{count}`."""
    return _filled(_catalogue(language()).ngettext(singular, plural, int(count)), {**values, "count": count})


class Message(str):
    """A sentence to keep. Joining or changing it gives a plain English `str`, so pass it whole, or as a value."""

    forms: tuple[str, ...]
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        return cls.restored((template,), values)

    @classmethod
    def restored(cls, forms: tuple[str, ...], values: dict[str, Any]) -> Self:
        """The message with these `forms`, one or two, and `values`."""
        with speaking(ENGLISH):
            message = str.__new__(cls, _said(forms, values))
        message.forms, message.values = forms, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message.restored, (self.forms, self.values)


class Plural(Message):
    """A `Message` whose form depends on `count`."""

    def __new__(cls, singular: str, plural: str, count: int, /, **values: Any) -> Self:
        return cls.restored((singular, plural), {**values, "count": count})


def say(text: object) -> str:
    """A `Message`, or a `Problem`'s, in the current language. Anything else, such as a name, stays as it is."""
    text = getattr(text, "message", text)
    return _said(text.forms, text.values) if isinstance(text, Message) else str(text)


def _said(forms: tuple[str, ...], values: dict[str, Any]) -> str:
    return tr(forms[0], **values) if len(forms) == 1 else trn(forms[0], forms[1], values["count"], **values)


def _filled(template: str, values: dict[str, Any]) -> str:
    """Unlike `str.format`, this reaches no attribute, so a template from a saved study is safe."""
    return PLACEHOLDER.sub(lambda found: formatted(values[found[1]], found[2] or ""), template)


def formatted(value: Any, spec: str = "") -> str:
    """A value as `{value:spec}` shows it in the current language."""
    if isinstance(value, str):
        return say(value)
    if isinstance(value, Money):
        return _money(value, spec or ",.0f")
    if isinstance(value, numbers.Real):
        if not _NUMBER_SPEC.fullmatch(spec):
            raise ValueError(f"{spec!r} is no format for a number")
        return format(value, spec).translate(number_marks())
    if isinstance(value, dt.date):
        from babel.dates import format_datetime

        clock = value.replace(tzinfo=None) if isinstance(value, dt.datetime) else dt.datetime(*value.timetuple()[:3])
        return format_datetime(clock, DATE_FORMATS[spec or "date"], locale=language())
    if isinstance(value, list | tuple):
        from babel.lists import format_list

        items = [formatted(item) for item in value[: int(spec or len(value))]]
        more = len(value) - len(items)
        items += [trn("{count:,} more", "{count:,} more", more)] if more else []
        return format_list(items, locale=_locale())
    return str(value)


def spaced(value: float, spec: str = ".0f") -> str:
    """A number with its thousands set apart, such as `54 692`."""
    return format(value, f",{spec}").translate(number_marks())


def number_marks() -> dict[int, str]:
    """What stands for Python's `,` and `.` in the current language, as a table for `str.translate`."""
    return _marks(language())


@cache
def _marks(code: str) -> dict[int, str]:
    if code == ENGLISH:
        # Most of Europe would take a comma for the decimal mark.
        return {ord(","): _NO_BREAK_SPACE, ord("."): "."}
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord(","): get_group_symbol(code), ord("."): get_decimal_symbol(code)}


def _locale() -> str:
    return "en_GB" if language() == ENGLISH else language()


def _money(money: Money, spec: str) -> str:
    from babel import Locale
    from babel.numbers import get_currency_symbol

    digits = formatted(abs(money.amount), spec.lstrip("+"))
    sign = "" if not re.search("[1-9]", digits) else "-" if money.amount < 0 else "+" * spec.startswith("+")
    symbol = get_currency_symbol(money.currency, _locale())
    if Locale.parse(_locale()).currency_formats["standard"].pattern.startswith("¤"):
        return f"{sign}{symbol}{_NO_BREAK_SPACE * symbol[-1].isalpha()}{digits}"
    return f"{sign}{digits}{_NO_BREAK_SPACE}{symbol}"


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    """It is compiled in memory, so that there is no second file to go stale."""
    if code == ENGLISH:
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (LOCALE_DIR / f"{code}.po").open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file, code))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
