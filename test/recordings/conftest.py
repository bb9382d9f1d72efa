import pytest


@pytest.fixture
def table(tmp_path):
    def write(*lines):
        (tmp_path / 'x.csv').write_text('\n'.join(lines) + '\n', encoding='utf-8')
        return tmp_path / 'x.csv'

    return write
