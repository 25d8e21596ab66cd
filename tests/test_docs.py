"""The manual is the product's: what is missing from it, or wrong in it, fails here."""

import argparse
import dataclasses
import re
from pathlib import Path
from typing import get_args, get_type_hints

from textual.binding import Binding

from cgwatch.cli.main import parser
from cgwatch.config.settings import Config, RuleChoice, Unit
from cgwatch.console.app import key_name
from cgwatch.console.screen import Bridge
from cgwatch.console.tabs import TITLES, pane_class
from cgwatch.console.tabs.case_tab import CaseTab
from cgwatch.doctrine.load import load_rules
from cgwatch.drill.scenario import scenarios

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))
}
MANUAL = "\n".join(PAGES.values())


def page(name):
    return PAGES[ROOT / "docs" / name]


def spellings(command, words=()):
    for action in command._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield " ".join((*words, name)) if words else f"cgwatch {name}"
                yield from spellings(inner, (*words, name))
        elif not isinstance(action, argparse._HelpAction):
            yield from action.option_strings


def test_every_command_flag_and_drill_is_documented():
    assert [name for name in (*spellings(parser()), *scenarios()) if name not in MANUAL] == []


def test_every_setting_is_documented_under_its_section():
    sections = dict(re.findall(r"### `\[+(\w+)\]+`\n(.*?)(?=\n##)", page("configuration.md"), re.DOTALL))
    for section, hint in get_type_hints(Config).items():
        for key in dataclasses.fields((*get_args(hint), hint)[0]):
            assert f"| `{key.name}` |" in sections[section]


def test_every_scheduled_duty_is_documented():
    assert all(f"`{name}`" in page("duties.md") for name in load_rules(Config(Unit("x", "boat"))).schedule)


def test_every_key_is_on_the_watchstanders_card():
    def keys(view):
        bindings = Binding.make_bindings(vars(view).get("BINDINGS", ()))
        return {key_name(binding.key) for binding in bindings if binding.tooltip}

    def words(text):
        return set(re.split(r"[\s|(),;`*]+", text))

    card = page("watchstander.md").split("## Keys")[1]
    assert (keys(Bridge) | keys(CaseTab)) - words(card) == set()
    for number, (name, title) in enumerate(TITLES.items(), 1):
        tab = pane_class(name)
        own_keys = re.search(rf"\| {number} {title} \|.*?\|(.*)", card)[1]
        assert keys(tab) - words(own_keys) == set()


def test_the_example_of_a_units_own_rules_loads(tmp_path):
    (path := tmp_path / "ours.toml").write_text(
        re.search(r"```toml\n(.*?)```", page("overrides.md"), re.DOTALL)[1]
    )
    rules = load_rules(Config(Unit("x", "cutter"), rules=RuleChoice(overrides=path)))
    assert rules.procedure["incident"].clock["afloat-vhf"].hold == 240


def test_every_link_leads_somewhere_and_every_page_is_linked():
    for path, text in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            found = (path.parent / target).resolve() if target else path
            headings = re.findall(r"^#+ (.*)", found.read_text(encoding="utf-8").lower(), re.MULTILINE)
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]
        assert path.name == "README.md" or f"docs/{path.name}" in PAGES[ROOT / "README.md"]
