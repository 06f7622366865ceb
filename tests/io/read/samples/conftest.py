import pytest
from two_years import Stored, Study, write_inputs


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("two_years"))


@pytest.fixture
def run(cutflow, tmp_path):
    def run_list(samples, *options, **more):
        return Stored(cutflow("run", *write_inputs(tmp_path, samples, **more), "--format=json", *options))

    return run_list


@pytest.fixture
def refusal(cutflow, tmp_path):
    def error_of(samples, *options, status=1, **more):
        return cutflow("run", *write_inputs(tmp_path, samples, **more), *options, status=status).stderr

    return error_of
