"""The manual against the product."""

import argparse
import re
from pathlib import Path

import pytest

from imu_attitude import quaternion
from imu_attitude.cli.main import build_parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / 'README.md', *sorted((ROOT / 'docs').glob('*.md'))]


def anchors(page):
    headings = re.findall(r'^#+ (.*)', page.read_text(), re.MULTILINE)
    return {re.sub(r'[^\w\- ]', '', heading.lower()).replace(' ', '-') for heading in headings}


@pytest.mark.parametrize('page', PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r'\]\((?!https?:)([^)#]*)#?([^)]*)\)', page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    assert {page.name for page in PAGES[1:]} <= set(re.findall(r'docs/([\w-]+\.md)', PAGES[0].read_text()))


def test_the_python_examples_run_and_every_algebra_function_is_listed():
    text = (ROOT / 'docs/api.md').read_text()
    examples = re.findall(r'```python\n(.*?)```', text, re.DOTALL)
    assert examples
    exec('\n'.join(examples), {})
    assert set(quaternion.__all__) <= set(re.findall(r'`(\w+)`', text))


def test_every_option_is_documented():
    manual = ''.join(page.read_text() for page in PAGES)
    (commands,) = (
        action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction)
    )
    for name, parser in commands.choices.items():
        for action in parser._actions:
            documented = [re.search(rf'{option}\b', manual) for option in action.option_strings]
            assert any(documented) or not documented, (name, action.option_strings)
