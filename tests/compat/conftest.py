import pytest

import releases
from programs import BUILD


@pytest.fixture(scope="session", params=releases.COMMITS, ids=lambda commit: commit[:7])
def release(request):
    if not releases.is_in_history(request.param):
        pytest.skip("this tree does not have the release's commit")
    folder = BUILD / "tests/compat/built" / request.param[:7]
    return releases.installed(request.param, folder, "-O0")
